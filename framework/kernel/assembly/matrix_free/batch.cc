#include "assembly/matrix_free/batch.h"

#include <numeric>

namespace convecta::internal {
namespace {

constexpr std::size_t n_pairs_of_parts = std::size_t{Batch::most_parts} * Batch::most_parts;

/// Fills the last cell's lane of a stream, which is added if it is new.
template <class Value> void record(Batch &batch, int &stream, const Value &value) {
  const std::size_t n = batch.rule->size();
  if (stream == Batch::no_stream) {
    stream = static_cast<int>(batch.streams.size() / (n * batch_size));
    batch.streams.resize(batch.streams.size() + n * batch_size);
  }
  double *target = &batch.streams[stream * n * batch_size + batch.cells.size() - 1];
  for (std::size_t q = 0; q < n; ++q)
    target[q * batch_size] = value(q);
}

/// Round-off does not count as an entry, so that a box keeps only its diagonal.
void record_inverse(Batch &batch, const std::vector<MappedPoint> &points) {
  for (unsigned a = 0; a < batch.rule->dim; ++a)
    for (unsigned j = 0; j < batch.rule->dim; ++j)
      if (std::any_of(points.begin(), points.end(), [&](const MappedPoint &point) {
            const Place &row = point.inverse[a];
            return std::abs(row[j]) >
                   1e-12 * std::abs(row[0]) + 1e-12 * std::abs(row[1]) + 1e-12 * std::abs(row[2]);
          }))
        record(batch, batch.inverse[a][j], [&](std::size_t q) { return points[q].inverse[a][j]; });
}

void record_drift(Batch &batch, const LocalMesh &mesh, const CellValues &values) {
  const auto slot =
      std::find_if(batch.slots.begin(), batch.slots.end(),
                   [](const Batch::Slot &one) { return one.size > 0 && !one.basis.is_modal; });
  for (unsigned a = 0; slot != batch.slots.end() && a < mesh.dim; ++a)
    record(batch, batch.drift[a], [&](std::size_t q) {
      const std::vector<Place> &nodes = mesh.rules.nodes(slot->basis.degree).points;
      double sum = 0;
      for (unsigned i = 0; i < slot->size; ++i)
        sum += values.laplacians(slot->basis)[q * padded(slot->size) + i] * nodes[i][a];
      return sum;
    });
}

void record_nodes(Batch &batch, const std::vector<CellAssembler::Block> &blocks) {
  const std::size_t lane = batch.cells.size() - 1;
  for (std::size_t s = 0; s < blocks.size(); ++s)
    for (unsigned i = 0; blocks[s].component == 0 && i < blocks[s].size; ++i)
      std::fill_n(&batch.nodes[batch.slots[s].first_node + i * batch_size + lane],
                  lane == 0 ? batch_size : 1, blocks[s].nodes[i]);
}

void clear_streams(Batch &batch) {
  batch.cells.clear();
  batch.streams.clear();
  batch.drift.fill(Batch::no_stream);
  batch.inverse.fill(batch.drift);
  batch.moved_inverse = batch.inverse;
  std::fill(batch.weighted_shifts.begin(), batch.weighted_shifts.end(), batch.drift);
}

} // namespace

BatchBuilder::Draft &BatchBuilder::draft_for(const CellAssembler::PointJacobians &integral) {
  std::vector<unsigned> kinds = {mesh.cells[integral.cell].zone};
  for (const CellAssembler::Block &block : integral.blocks)
    kinds.push_back(block.size > 0 ? block.basis.kind() : Basis::n_kinds);
  const auto [place, is_new] = drafts.try_emplace({&integral.rule, kinds});
  Draft &draft = place->second;
  if (!is_new)
    return draft;

  Batch &batch = draft.batch;
  batch.rule = &integral.rule;
  batch.is_between_cells = integral.is_between_cells;
  for (const CellAssembler::Block &block : integral.blocks) {
    const SumFactorization *shapes =
        block.size == 0
            ? nullptr
            : &all_shapes.try_emplace({batch.rule, block.basis.kind()}, *batch.rule, block.basis)
                   .first->second;
    if (block.component == 0)
      batch.nodes.resize(batch.nodes.size() + block.size * batch_size);
    batch.slots.push_back({block.field, block.component, block.size, block.basis, shapes,
                           batch.nodes.size() - block.size * batch_size});
  }
  clear_streams(batch);
  draft.stream_of.assign(batch.slots.size() * batch.slots.size() * n_pairs_of_parts,
                         Batch::no_stream);
  return draft;
}

void BatchBuilder::add(const CellAssembler::PointJacobians &integral) {
  const std::size_t n_slots = integral.blocks.size(), n_parts = integral.values.n_parts,
                    step = integral.derivatives.step;
  Draft *draft = nullptr;
  bool has_laplacians = false;
  for (std::size_t output = 0; output < n_slots * (mesh.dim + 1); ++output)
    for (std::size_t input = 0; input < n_slots * n_parts; ++input) {
      if (!integral.derivatives.is_active(output, input))
        continue;
      const std::size_t row = output / (mesh.dim + 1), column = input / n_parts;
      const bool is_laplacian = input % n_parts > mesh.dim;
      if (rows[integral.blocks[row].field] == 0 || integral.blocks[row].size == 0 ||
          integral.blocks[column].size == 0 ||
          (is_laplacian && integral.blocks[column].basis.is_modal))
        continue;
      if (draft == nullptr) {
        draft = &draft_for(integral);
        draft->batch.cells.push_back(integral.cell);
      }
      has_laplacians |= is_laplacian;
      const double *derivative = integral.derivatives.of(output, input);
      record(draft->batch,
             draft->stream_of[(row * n_slots + column) * n_pairs_of_parts +
                              input % n_parts * Batch::most_parts + output % (mesh.dim + 1)],
             [&](std::size_t q) { return derivative[q * step]; });
    }
  if (draft == nullptr)
    return;
  record_nodes(draft->batch, integral.blocks);
  record_inverse(draft->batch, integral.values.points());
  if (has_laplacians)
    record_drift(draft->batch, mesh, integral.values);
  if (integral.upwinding != nullptr)
    add_upwinding(integral, *draft);
  if (draft->batch.cells.size() == batch_size)
    close(*draft);
}

void BatchBuilder::add_upwinding(const CellAssembler::PointJacobians &integral,
                                 Draft &draft) const {
  const Upwinding &upwinding = *integral.upwinding;
  const CellAssembler::Derivatives &derivatives = integral.flux_derivatives;
  const std::size_t n_slots = integral.blocks.size(), n_parts = integral.values.n_parts;
  Batch &batch = draft.batch;
  draft.flux_stream_of.resize(draft.stream_of.size(), Batch::no_stream);
  batch.weighted_shifts.resize(n_slots, {Batch::no_stream, Batch::no_stream, Batch::no_stream});
  for (unsigned a = 0; a < mesh.dim; ++a)
    for (unsigned j = 0; j < mesh.dim; ++j)
      record(batch, batch.moved_inverse[a][j],
             [&](std::size_t q) { return upwinding.inverses[q][a][j]; });
  for (std::size_t row = 0; row < n_slots; ++row) {
    if (!upwinding.has(row) || rows[integral.blocks[row].field] == 0)
      continue;
    for (unsigned j = 0; j < mesh.dim; ++j) {
      record(batch, batch.weighted_shifts[row][j],
             [&](std::size_t q) { return upwinding.weighted_shifts[row][q][j]; });
      const std::size_t output = row * (mesh.dim + 1) + 1 + j;
      for (std::size_t input = 0; input < n_slots * n_parts; ++input)
        if (derivatives.is_active(output, input) && integral.blocks[input / n_parts].size > 0)
          record(
              batch,
              draft.flux_stream_of[(row * n_slots + input / n_parts) * n_pairs_of_parts +
                                   input % n_parts * Batch::most_parts + 1 + j],
              [&](std::size_t q) { return derivatives.of(output, input)[q * derivatives.step]; });
    }
  }
}

void BatchBuilder::close(Draft &draft) {
  Batch &source = draft.batch;
  const std::size_t length = source.rule->size() * batch_size, n_slots = source.slots.size();
  std::vector<const double *> kept;
  const auto keep = [&](int &stream) {
    if (stream == Batch::no_stream)
      return;
    const double *values = source.stream(stream);
    const auto same = std::find_if(kept.begin(), kept.end(), [&](const double *other) {
      return std::equal(values, values + length, other);
    });
    stream = static_cast<int>(same - kept.begin());
    if (same == kept.end())
      kept.push_back(values);
  };
  for (unsigned a = 0; a < 3; ++a) {
    std::for_each(source.inverse[a].begin(), source.inverse[a].end(), keep);
    std::for_each(source.moved_inverse[a].begin(), source.moved_inverse[a].end(), keep);
    keep(source.drift[a]);
    for (std::array<int, 3> &shift : source.weighted_shifts)
      keep(shift[a]);
  }
  const auto collect = [&](std::vector<int> &stream_of) {
    std::vector<Batch::Term> terms;
    const auto small = [](std::size_t index) { return static_cast<unsigned short>(index); };
    for (std::size_t k = 0; k < stream_of.size(); ++k)
      if (int stream = std::exchange(stream_of[k], Batch::no_stream); stream != Batch::no_stream) {
        keep(stream);
        terms.push_back({small(k / n_pairs_of_parts / n_slots), small(k % Batch::most_parts),
                         small(k / n_pairs_of_parts % n_slots),
                         small(k / Batch::most_parts % Batch::most_parts), stream});
      }
    return terms;
  };
  source.terms = collect(draft.stream_of);
  source.flux_terms = collect(draft.flux_stream_of);

  PaddedArray all = std::move(source.streams);
  source.streams = {};
  batches.resize(std::max(batches.size(), ++n_closed));
  Batch &target = batches[n_closed - 1];
  target = source;
  target.streams.reserve(kept.size() * length);
  for (const double *values : kept)
    target.streams.insert(target.streams.end(), values, values + length);
  source.streams = std::move(all);
  clear_streams(source);
}

void BatchBuilder::finish() {
  for (auto &[kind, draft] : drafts)
    if (!draft.batch.cells.empty())
      close(draft);
  batches.resize(std::exchange(n_closed, 0));
}

} // namespace convecta::internal
