#include "solvers/preconditioning/diagonal_block.h"

#include "solvers/preconditioning/differences.h"
#include "solvers/preconditioning/saddle.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// Adds a term of a slot with respect to itself.
void add_term(const Batch &batch, const Batch::Term &term, unsigned lane,
              std::vector<ReferenceOperator> &operators) {
  const unsigned dim = batch.rule->dim, test = term.row_part, trial = term.column_part;
  if (trial > dim)
    return;
  for (std::size_t q = 0; test + trial == 0 && q < operators.size(); ++q)
    operators[q].reaction += batch.at(term.stream, q, lane);
  for (unsigned a = 0; test + trial > 0 && a < dim; ++a) {
    const int one = batch.inverse[a][std::max(test, trial) - 1],
              other = batch.inverse[a][std::max(std::min(test, trial), 1U) - 1];
    for (std::size_t q = 0; one != Batch::no_stream && q < operators.size(); ++q)
      if (const double along = batch.at(term.stream, q, lane) * batch.at(one, q, lane);
          test > 0 && trial > 0)
        operators[q].diffusivity[a] += along * batch.at(other, q, lane);
      else
        operators[q].velocity[a] += test == 0 ? along : -along;
  }
}

/// Reactions between the components of a field, such as those of a vortex, bound the response of
/// its long waves. Without them, multigrid overshoots there.
void add_turning(const Batch &batch, unsigned row, unsigned lane,
                 std::vector<ReferenceOperator> &operators) {
  for (const Batch::Term &term : batch.terms)
    if (term.row == row && term.column != row && term.row_part + term.column_part == 0 &&
        batch.slots[term.column].field == batch.slots[row].field)
      for (std::size_t q = 0; q < operators.size(); ++q)
        operators[q].reaction += std::abs(batch.at(term.stream, q, lane));
}

/// A free body would leave the coarsest level singular. This reaction is about as stiff as its
/// longest wave.
void add_foundation(const LocalMesh &mesh, unsigned cell,
                    std::vector<ReferenceOperator> &operators) {
  for (ReferenceOperator &one : operators)
    one.reaction +=
        std::pow(mesh.cells[cell].size / mesh.diameter, 2) *
        std::abs(*std::min_element(one.diffusivity.begin(), one.diffusivity.begin() + mesh.dim));
}

} // namespace

DiagonalBlock::DiagonalBlock(const MatrixFreeJacobian &jacobian, unsigned field, Purpose purpose,
                             Scratch &scratch)
    : field(field), space(jacobian.discretization.spaces[field]), alone(jacobian.active.size()),
      purpose(purpose), jacobian(jacobian), scratch(scratch) {
  alone[field] = 1;
  size = space.n_owned;
  n_components = space.n_components;
  is_continuous = space.is_continuous();
  is_multiplier = space.options.is_multiplier;
  diameter = jacobian.discretization.mesh.diameter;
  for (unsigned cell = 0; !is_continuous && !space.is_global && cell < space.degrees.size(); ++cell)
    if (space.lives_on(cell) && !jacobian.discretization.mesh.has_native_simplices)
      cell_starts.push_back(space.nodes(cell)[0] - space.first_owned);
  if (is_multiplier)
    measure_multiplier(jacobian, field, *this);
  scratch.x.resize(jacobian.discretization.layout().size());
}

void DiagonalBlock::multiply(const Numbers &x, Numbers &y) const {
  std::copy(x.begin(), x.end(), scratch.x.data() + space.first_owned);
  jacobian.multiply(scratch.x, scratch.y, alone, alone);
  y.assign(scratch.y.data() + space.first_owned, scratch.y.data() + space.first_owned + size);
}

bool DiagonalBlock::is_elliptic() const {
  bool diffuses = false;
  for (const Batch &batch : jacobian.batches)
    for (const Batch::Term &term : batch.terms)
      diffuses |= batch.slots[term.row].field == field && term.row == term.column &&
                  term.row_part > 0 && term.row_part == term.column_part;
  return ranks::any(diffuses) && is_continuous && !space.is_tensor;
}

SparseRows DiagonalBlock::assembled() const {
  RowBuilder rows(jacobian.discretization, jacobian.system->constraints, field, std::nullopt);
  BatchProduct product;
  for (const Batch &batch : jacobian.batches)
    for (unsigned s = 0; s < batch.slots.size(); ++s)
      product.columns_of(batch, s, alone,
                         [&](unsigned j, const Batch::Slot &slot, const double *nodal) {
                           for (unsigned lane = 0; lane < batch.cells.size(); ++lane)
                             for (unsigned i = 0; i < slot.size; ++i)
                               if (const double value = nodal[i * batch_size + lane]; value != 0)
                                 rows.add(batch.unknown(slot, i, lane),
                                          batch.unknown(batch.slots[s], j, lane), value);
                         });
  for (const CellAssembler::OuterEntry &entry : jacobian.outer_entries)
    rows.add(entry.row, entry.column, entry.value);
  return rows.finish();
}

SparseRows DiagonalBlock::low_order(unsigned component) const {
  if (!is_continuous)
    throw std::invalid_argument("This model needs a continuous field.");
  RowBuilder rows(jacobian.discretization, jacobian.system->constraints, field, component);
  DifferenceCache stencils;
  std::vector<ReferenceOperator> operators;
  for (const Batch &batch : jacobian.batches) {
    std::vector<Batch::Term> own;
    std::copy_if(batch.terms.begin(), batch.terms.end(), std::back_inserter(own),
                 [&](const Batch::Term &term) {
                   const Batch::Slot &slot = batch.slots[term.row];
                   return term.row == term.column && slot.field == field &&
                          slot.component == component && (!batch.is_between_cells || space.is_cut);
                 });
    for (unsigned lane = 0; !own.empty() && lane < batch.cells.size(); ++lane) {
      operators.assign(batch.rule->size(), {});
      for (const Batch::Term &term : own)
        add_term(batch, term, lane, operators);
      add_turning(batch, own[0].row, lane, operators);
      if (jacobian.free_fields.count(field) > 0)
        add_foundation(jacobian.discretization.mesh, batch.cells[lane], operators);
      const Batch::Slot &slot = batch.slots[own[0].row];
      stencils(*batch.rule, slot.basis.degree).add(batch.unknowns(slot, lane), operators, rows);
    }
  }
  return rows.finish();
}

FieldBlock::Form DiagonalBlock::adapted(const Form &form) const {
  if (purpose == Purpose::iterating)
    return form;
  return [&form](Saddle at) {
    at.constrained.velocity = {};
    at.constrained.diffusivity *= 0.25;
    return form(at);
  };
}

SparseRows DiagonalBlock::assembled(const Form &form) const {
  if (!is_multiplier || n_components > 1)
    throw std::invalid_argument("This model is for a scalar that enforces a constraint.");
  return assemble_form(jacobian, field, adapted(form));
}

SparseRows DiagonalBlock::low_order(const Form &form) const {
  if (!is_multiplier || n_components > 1 || !is_continuous)
    throw std::invalid_argument(
        "This model is for a continuous scalar that enforces a constraint.");
  return difference_form(jacobian, field, adapted(form));
}

double DiagonalBlock::sum(double value) const { return ranks::sum(value); }

} // namespace convecta::internal
