#include "solvers/preconditioning/cell_matrices.h"

namespace convecta::internal {
namespace {

/// The square of a cell's least width over its greatest.
double squared_slenderness(const Batch &batch, unsigned lane) {
  double least = HUGE_VAL, greatest = 0;
  for (unsigned a = 0; a < batch.rule->dim; ++a) {
    double square = 0;
    for (const int stream : batch.inverse[a])
      square += std::pow(batch.at(stream, batch.rule->size() / 2, lane), 2);
    least = std::min(least, square);
    greatest = std::max(greatest, square);
  }
  return least / greatest;
}

} // namespace

bool LaneMatrices::compute(const Batch &batch, const FieldSet &fields, BatchProduct &product) {
  if (std::none_of(batch.terms.begin(), batch.terms.end(), [&](const Batch::Term &term) {
        return fields[batch.slots[term.row].field] != 0 &&
               fields[batch.slots[term.column].field] != 0;
      }))
    return false;
  blocks.clear();
  n_rows = 0;
  std::vector<unsigned> firsts;
  for (const Batch::Slot &slot : batch.slots) {
    firsts.push_back(n_rows);
    if (fields[slot.field] != 0 && slot.size > 0) {
      blocks.push_back({slot.field, slot.component, firsts.back(), slot.size, slot.basis});
      n_rows += slot.size;
    }
  }
  values.assign(n_rows * n_rows * batch_size, 0);
  for (unsigned s = 0; s < batch.slots.size(); ++s)
    product.columns_of(batch, s, fields,
                       [&](unsigned j, const Batch::Slot &rows, const double *part) {
                         std::copy_n(part, rows.size * batch_size,
                                     at(firsts[&rows - batch.slots.data()], firsts[s] + j));
                       });
  return true;
}

void LaneMatrices::add_diffusion(double share, const std::vector<Space> &spaces) {
  for (const Block &block : blocks) {
    if (spaces[block.field].options.is_multiplier)
      continue;
    for (unsigned i = block.first; i < block.first + block.size; ++i)
      for (unsigned j = block.first; j < i; ++j) {
        const PerCell upper = PerCell::load(at(j, i)), lower = PerCell::load(at(i, j)),
                      added = share / 2 * abs(upper - lower);
        (upper - added).store(at(j, i));
        (lower - added).store(at(i, j));
        (PerCell::load(at(i, i)) + added).store(at(i, i));
        (PerCell::load(at(j, j)) + added).store(at(j, j));
      }
  }
}

void LaneMatrices::shift_diagonal(const Batch &batch, const CoupledBlock::Damping &damping,
                                  const std::vector<Space> &spaces) {
  PerCell shift = {};
  for (unsigned lane = 0; batch.rule->face == no_face && lane < batch.cells.size(); ++lane)
    shift[lane] = damping.shift * squared_slenderness(batch, lane);
  for (const Block &block : blocks) {
    const PerCell factor =
        shift * std::pow(2.0 / std::max(block.basis.degree, 2U), 4) + (1 + damping.least_shift);
    for (unsigned i = block.first;
         !spaces[block.field].options.is_multiplier && i < block.first + block.size; ++i)
      (factor * PerCell::load(at(i, i))).store(at(i, i));
  }
}

void LaneMatrices::project(const LaneMatrices &fine, const VertexLevel &level) {
  struct Weight {
    unsigned fine, coarse;
    double value;
  };
  std::vector<Weight> weights;
  blocks.clear();
  n_rows = 0;
  for (const Block &block : fine.blocks) {
    const bool is_global = level.discretization.spaces[block.field].is_global;
    const std::vector<Combination> &rows = level.weights(block.basis, is_global);
    blocks.push_back({block.field, block.component, static_cast<unsigned>(n_rows),
                      is_global ? 1 : 1U << level.discretization.mesh.dim, Basis(1)});
    for (unsigned i = 0; i < rows.size(); ++i)
      for (const Term &term : rows[i])
        weights.push_back({block.first + i, blocks.back().first + term.master, term.weight});
    n_rows += blocks.back().size;
  }

  const auto add = [](double *sum, double weight, const double *term) {
    (PerCell::load(sum) + weight * PerCell::load(term)).store(sum);
  };
  values.assign(n_rows * n_rows * batch_size, 0);
  auto next = weights.begin();
  for (std::size_t j = 0; j < fine.n_rows; ++j) {
    half_projected.assign(n_rows * batch_size, 0);
    for (const Weight &weight : weights)
      add(&half_projected[weight.coarse * batch_size], weight.value,
          &fine.values[(j * fine.n_rows + weight.fine) * batch_size]);
    for (; next != weights.end() && next->fine == j; ++next)
      for (std::size_t i = 0; i < n_rows; ++i)
        add(at(i, next->coarse), next->value, &half_projected[i * batch_size]);
  }
}

std::vector<unsigned> LaneMatrices::unknowns(const Discretization &discretization,
                                             unsigned cell) const {
  std::vector<unsigned> all(n_rows);
  for (const Block &block : blocks)
    for (unsigned i = 0; i < block.size; ++i)
      all[block.first + i] = discretization.spaces[block.field].nodes(cell)[i] + block.component;
  return all;
}

Condenser::Condenser(const NodalUnknowns &unknowns, const Constraints &constraints)
    : unknowns(unknowns), constraints(constraints), node_of(unknowns.layout->n_shared(), none),
      offsets(unknowns.nodes.size(), none) {
  for (unsigned k = 0; k < unknowns.nodes.size(); ++k)
    std::fill_n(&node_of[unknowns.nodes[k].first], unknowns.nodes[k].size, k);
}

const std::vector<unsigned> &Condenser::nodes_of(const std::vector<unsigned> &rows) {
  for (const unsigned node : nodes)
    offsets[node] = none;
  nodes.clear();
  shares.clear();
  const auto add = [&](unsigned row, unsigned unknown, double weight) {
    if (unknowns.is_free[unknown] == 0)
      return;
    shares.push_back({row, unknown, weight});
    if (std::exchange(offsets[node_of[unknown]], 0) == none)
      nodes.push_back(node_of[unknown]);
  };
  for (unsigned row = 0; row < rows.size(); ++row)
    if (const Constraints::Line *line = constraints.find(rows[row]))
      for (const Term &term : line->terms)
        add(row, term.master, term.weight);
    else
      add(row, rows[row], 1);
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

CellMatrix Condenser::operator()(const std::vector<unsigned> &rows, const double *entries,
                                 std::size_t stride) {
  unsigned n = 0;
  for (const unsigned node : nodes_of(rows))
    offsets[node] = std::exchange(n, n + unknowns.nodes[node].size);
  for (Share &share : shares) {
    const unsigned node = node_of[share.target];
    share.target = offsets[node] + share.target - unknowns.nodes[node].first;
  }

  const std::size_t step = padded(n);
  result.assign(n * step, 0);
  column.resize(step);
  for (auto next = shares.begin(); next != shares.end();) {
    const unsigned j = next->row;
    const double *given = entries + j * rows.size() * stride;
    std::fill(column.begin(), column.end(), 0);
    for (const Share &share : shares)
      column[share.target] += share.weight * given[share.row * stride];
    for (; next != shares.end() && next->row == j; ++next)
      for (std::size_t i = 0; i < step; i += pack_width)
        pack_at(&result[next->target * step + i]) += next->weight * pack_at(&column[i]);
  }
  return {nodes, result.data(), step};
}

} // namespace convecta::internal
