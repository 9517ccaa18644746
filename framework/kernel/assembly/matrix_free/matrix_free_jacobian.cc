#include "assembly/matrix_free/matrix_free_jacobian.h"

#include "assembly/matrix_free/magnitudes.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

MatrixFreeJacobian::MatrixFreeJacobian(const Discretization &discretization, FieldSet fields)
    : discretization(discretization), active(std::move(fields)), couplings(active.size()),
      builder(discretization.mesh, active, batches) {}

System::Linearization MatrixFreeJacobian::linearize(const System &new_system, const Values &x,
                                                    System::Method method,
                                                    Predictions *predictions) {
  system = &new_system;
  is_transposed = false;
  system->scratches.set(&PointData::picard, method == System::Method::picard);
  System::Linearization result = {Values(x.size())};
  CellAssembler cell = system->cell_assembler();
  cell.take_point_jacobians = [&](const auto &integral) { builder.add(integral); };
  outer_entries.clear();
  system->for_each_cell(cell, x, true, predictions, [&] {
    for (const CellAssembler::Block &block : cell.blocks)
      for (unsigned i = 0; active[block.field] != 0 && i < block.size; ++i)
        result.residual[block.unknown(i)] += cell.residual[block.offset + i];
    for (const CellAssembler::OuterEntry &entry : cell.outer_entries)
      if (active[discretization.field_of[entry.row]] != 0)
        outer_entries.push_back(entry);
  });
  builder.finish();
  find_couplings();

  Values lift = x;
  system->constraints.apply(lift);
  for (std::size_t i = 0; i < x.size(); ++i)
    lift[i] -= x[i];
  if (std::any_of(lift.begin(), lift.end(), [](double change) { return change != 0; }))
    add_product(lift, result.residual, active, FieldSet(active.size(), 1));
  system->constraints.hand_to_masters(result.residual);
  discretization.layout().combine(result.residual);
  estimate_magnitudes(*this, result);
  result.uses_predictions = ranks::any(cell.prediction_access.was_used);
  return result;
}

void MatrixFreeJacobian::transpose() {
  for (Batch &batch : batches) {
    batch.flux_terms.clear();
    for (const Batch::Term &term : std::exchange(batch.terms, {}))
      if (term.column_part <= batch.rule->dim)
        batch.terms.push_back(
            {term.column, term.column_part, term.row, term.row_part, term.stream});
    std::sort(batch.terms.begin(), batch.terms.end(),
              [](const Batch::Term &a, const Batch::Term &b) {
                return std::tie(a.row, a.column, a.column_part, a.row_part) <
                       std::tie(b.row, b.column, b.column_part, b.row_part);
              });
  }
  for (CellAssembler::OuterEntry &entry : outer_entries)
    std::swap(entry.row, entry.column);
  find_couplings();
  is_transposed = true;
}

void MatrixFreeJacobian::find_couplings() {
  const std::size_t n = active.size();
  std::vector<double> flags(n * n);
  for (const Batch &batch : batches)
    for (const Batch::Term &term : batch.terms)
      flags[batch.slots[term.row].field * n + batch.slots[term.column].field] = 1;
  for (const CellAssembler::OuterEntry &entry : outer_entries)
    flags[discretization.field_of[entry.row] * n + discretization.field_of[entry.column]] = 1;
  flags = ranks::max(flags);
  for (std::size_t k = 0; k < flags.size(); ++k)
    couplings.within[k / n][k % n] = flags[k] != 0;
}

void MatrixFreeJacobian::add_product(const Values &x, Values &y, const FieldSet &rows,
                                     const FieldSet &columns) const {
  for (const Batch &batch : batches)
    product.apply(
        batch, &batch == &batches.back() ? batch : *(&batch + 1), rows, columns,
        [&](const Batch::Slot &slot, double *nodal) {
          const unsigned *nodes = &batch.nodes[slot.first_node];
          const double *values = &x[slot.component];
#pragma GCC unroll 8
          for (std::size_t k = 0, end = slot.size * batch_size; k < end; ++k)
            nodal[k] = values[nodes[k]];
        },
        [&](const Batch::Slot &slot, const double *nodal) {
          const unsigned *nodes = &batch.nodes[slot.first_node];
          double *values = &y[slot.component];
#pragma GCC unroll 8
          for (std::size_t k = 0, end = slot.size * batch_size; k < end; ++k)
            values[nodes[k]] += nodal[k];
        });
  for (const CellAssembler::OuterEntry &entry : outer_entries)
    if (rows[discretization.field_of[entry.row]] != 0 &&
        columns[discretization.field_of[entry.column]] != 0)
      y[entry.row] += entry.value * x[entry.column];
}

void MatrixFreeJacobian::multiply(Values &x, Values &y, const FieldSet &rows,
                                  const FieldSet &columns) const {
  const Layout &layout = discretization.layout();
  layout.update_ghosts(x);
  system->constraints.apply_to_change(x);
  y.resize(x.size());
  for (unsigned f = 0; f < rows.size(); ++f)
    if (const Space &space = discretization.spaces[f]; rows[f] != 0)
      std::fill_n(y.data() + space.first_owned, space.n_owned, 0);
  std::fill(y.data() + layout.n_owned, y.data() + y.size(), 0);
  add_product(x, y, rows, columns);
  system->constraints.hand_to_masters(y);
  layout.combine(y);
}

std::size_t MatrixFreeJacobian::memory() const {
  std::size_t bytes = outer_entries.size() * sizeof(CellAssembler::OuterEntry);
  for (const Batch &batch : batches)
    bytes += batch.streams.size() * sizeof(double) + batch.nodes.size() * sizeof(unsigned) +
             batch.terms.size() * sizeof(Batch::Term);
  return bytes;
}

} // namespace convecta::internal
