#include "assembly/matrix_free/magnitudes.h"

#include <numeric>

namespace convecta::internal {
namespace {

PerCell sample(const Batch &batch, int stream, std::size_t q) {
  return stream == Batch::no_stream ? PerCell{}
                                    : PerCell::load(batch.stream(stream) + q * batch_size);
}

/// The typical sum of the sizes of one part of a slot's shape functions.
PerCell trial_size(const Batch &batch, const Batch::Slot &slot, unsigned part) {
  const unsigned dim = batch.rule->dim;
  const auto in_reference = [&](unsigned k) {
    const double *sizes = &slot.shapes->sizes[std::size_t{k} * slot.size];
    return std::accumulate(sizes, sizes + slot.size, 0.0) / static_cast<double>(batch.rule->size());
  };
  PerCell size = PerCell{} + (part == 0 ? in_reference(0) : 0);
  for (unsigned a = 0; part > 0 && a < dim; ++a)
    for (unsigned j = 0; j < dim; ++j) {
      const PerCell slope =
          in_reference(1 + a) * abs(sample(batch, batch.inverse[a][j], batch.rule->size() / 2));
      size += part > dim ? slope * slope : part == 1 + j ? slope : PerCell{};
    }
  return size;
}

using TermIterator = std::vector<Batch::Term>::const_iterator;

/// For terms of one row and one input, adds the mean size of their factor on each part of a test
/// function. That is taken in reference directions, where a flux along a face has none across it.
void add_test_sizes(const Batch &batch, TermIterator begin, TermIterator end, double *sizes) {
  const std::size_t n = batch.rule->size();
  const PerCell trial = trial_size(batch, batch.slots[begin->column], begin->column_part) *
                        (1 / static_cast<double>(n));
  for (unsigned part = 0; part <= batch.rule->dim; ++part) {
    std::array<std::pair<int, int>, 3> factors;
    unsigned count = 0;
    for (auto term = begin; term != end; ++term)
      if (part == 0 && term->row_part == 0)
        factors[count++] = {term->stream, Batch::no_stream};
      else if (part > 0 && term->row_part > 0 &&
               batch.inverse[part - 1][term->row_part - 1] != Batch::no_stream)
        factors[count++] = {term->stream, batch.inverse[part - 1][term->row_part - 1]};
    PerCell total = {};
    for (std::size_t q = 0; count > 0 && q < n; ++q) {
      PerCell sum = {};
      for (unsigned k = 0; k < count; ++k)
        sum += sample(batch, factors[k].first, q) *
               (part == 0 ? PerCell{} + 1 : sample(batch, factors[k].second, q));
      total += abs(sum);
    }
    (PerCell::load(sizes + part * batch_size) + total * trial).store(sizes + part * batch_size);
  }
}

/// The mean size of a slot's nodal values.
PerCell mean_size(const Batch &batch, const Batch::Slot &slot, const Values &values) {
  PerCell sum = {};
  for (unsigned i = 0; i < slot.size; ++i)
    for (unsigned lane = 0; lane < batch_size; ++lane)
      sum[lane] += std::abs(values[batch.unknown(slot, i, lane)]);
  return sum * (1.0 / std::max(slot.size, 1U));
}

void add_to_rows(const Batch &batch, const Batch::Slot &slot, const double *sizes,
                 const PerCell &factor, double *rows) {
  for (unsigned i = 0; i < slot.size; ++i) {
    PerCell sum = {};
    for (unsigned part = 0; part <= batch.rule->dim; ++part)
      sum += slot.shapes->sizes[part * slot.size + i] * PerCell::load(sizes + part * batch_size);
    sum = sum * factor;
    for (unsigned lane = 0; lane < batch_size; ++lane)
      rows[batch.unknown(slot, i, lane)] += sum[lane];
  }
}

void add_batch(const Batch &batch, const FieldSet &active, const Values &boundary_values,
               System::Linearization &sums) {
  PaddedArray drives(batch.slots.size() * batch_size), sizes;
  for (std::size_t s = 0; s < batch.slots.size(); ++s)
    mean_size(batch, batch.slots[s], boundary_values).store(&drives[s * batch_size]);
  for (auto term = batch.terms.begin(); term != batch.terms.end();) {
    const Batch::Term first = *term;
    const auto in_block = [&] {
      return term != batch.terms.end() && term->row == first.row && term->column == first.column;
    };
    sizes.assign(Batch::most_parts * batch_size, 0);
    while (in_block()) {
      const auto begin = term;
      while (in_block() && term->column_part == begin->column_part)
        ++term;
      add_test_sizes(batch, begin, term, sizes.data());
    }
    const Batch::Slot &row = batch.slots[first.row];
    if (const unsigned field = batch.slots[first.column].field; active[field] != 0)
      add_to_rows(batch, row, sizes.data(), PerCell{} + 1, sums.row_sums[field].data());
    if (const double *drive = &drives[first.column * batch_size];
        std::any_of(drive, drive + batch_size, [](double size) { return size != 0; }))
      add_to_rows(batch, row, sizes.data(), PerCell::load(drive), sums.boundary_drive.data());
  }
}

} // namespace

void estimate_magnitudes(const MatrixFreeJacobian &jacobian, System::Linearization &linearization) {
  const Discretization &discretization = jacobian.discretization;
  const Constraints &constraints = jacobian.system->constraints;
  Values boundary_values(discretization.layout().size());
  linearization.boundary_drive = boundary_values;
  linearization.row_sums.assign(jacobian.active.size(), boundary_values);
  constraints.apply(boundary_values);

  for (const Batch &batch : jacobian.batches)
    add_batch(batch, jacobian.active, boundary_values, linearization);
  for (const CellAssembler::OuterEntry &entry : jacobian.outer_entries)
    linearization.row_sums[discretization.field_of[entry.column]][entry.row] +=
        std::abs(entry.value);
  for (Values &sums : linearization.row_sums)
    constraints.hand_sizes_to_masters(sums);
  constraints.hand_sizes_to_masters(linearization.boundary_drive);
  discretization.layout().combine(linearization.boundary_drive);
}

} // namespace convecta::internal
