#include "solvers/preconditioning/field_group.h"

#include "plugins/registry.h"
#include "solvers/preconditioning/saddle.h"
#include "solvers/preconditioning/stages.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// A group's matrix grows with the square of its components. More scalars than this stay apart.
constexpr unsigned most_joined_scalars = 3;

/// Of the size of an equation. A smaller force is round-off, or an error of the quadrature.
constexpr double least_drive = 1e-6;

bool is_scalar(const Space &space) {
  return space.n_components == 1 && !space.options.is_multiplier && !space.is_global;
}

/// For each field, the fields that it depends on and that depend on it.
FieldSet partners(const std::vector<std::vector<bool>> &depends_on, unsigned field) {
  const auto reached = [&](bool is_forward) {
    FieldSet found(depends_on.size());
    found[field] = 1;
    for (std::vector<unsigned> open = {field}; !open.empty();) {
      const unsigned f = open.back();
      open.pop_back();
      for (unsigned g = 0; g < found.size(); ++g)
        if ((is_forward ? depends_on[f][g] : depends_on[g][f]) && std::exchange(found[g], 1) == 0)
          open.push_back(g);
    }
    return found;
  };
  FieldSet both = reached(true);
  const FieldSet backward = reached(false);
  std::transform(both.begin(), both.end(), backward.begin(), both.begin(), std::bit_and());
  return both;
}

NodalUnknowns unknowns_of(const Discretization &discretization, const Constraints &constraints,
                          const FieldSet &fields) {
  const Layout &layout = discretization.layout();
  NodalUnknowns result = {&layout, {}, std::vector<char>(layout.n_shared())};
  for (unsigned i = 0; i < layout.n_shared(); ++i) {
    const unsigned f = discretization.field_of[i], first = i - discretization.component_of[i];
    result.is_free[i] = fields[f] != 0 && constraints.find(i) == nullptr ? 1 : 0;
    if (result.is_free[i] != 0 && (result.nodes.empty() || result.nodes.back().first != first))
      result.nodes.push_back({first, discretization.spaces[f].n_components, f});
  }
  return result;
}

} // namespace

bool may_join_group(const Space &space) {
  return space.n_components > 0 && !space.is_tensor &&
         (space.is_continuous() || space.is_global || space.options.is_multiplier) &&
         (!space.is_cut || space.jumps_between_materials);
}

std::vector<FieldSet> coupled_groups(const MatrixFreeJacobian &jacobian) {
  const std::vector<Space> &spaces = jacobian.discretization.spaces;
  const auto n = static_cast<unsigned>(spaces.size());
  const PluginSet &plugins = *jacobian.system->plugins;
  const auto is_open = [&](unsigned f) {
    return jacobian.active[f] != 0 && may_join_group(spaces[f]) &&
           std::none_of(plugins.preconditioners.begin(), plugins.preconditioners.end(),
                        [&](const auto &chosen) { return plugins.find_field(chosen.name) == f; });
  };
  std::vector<std::vector<bool>> depends_on = jacobian.couplings.within;
  for (unsigned f = 0; f < n; ++f)
    for (unsigned g = 0; g < n; ++g)
      depends_on[f][g] = depends_on[f][g] && is_open(f) && is_open(g);

  std::vector<FieldSet> groups;
  FieldSet is_placed(n);
  const std::vector<unsigned> stages = stages_of_fields(depends_on);
  for (unsigned k = 0; k < n * n; ++k) {
    const unsigned field = k % n;
    if (stages[field] != k / n || !is_open(field) || spaces[field].is_global ||
        is_placed[field] != 0)
      continue;
    FieldSet group = partners(depends_on, field);
    unsigned n_scalars = 0;
    for (unsigned f = 0; f < n; ++f)
      n_scalars += group[f] != 0 && is_scalar(spaces[f]) ? 1 : 0;
    for (unsigned f = 0; f < n; ++f) {
      const bool stays_apart = n_scalars > most_joined_scalars && f != field &&
                               (is_scalar(spaces[f]) || is_scalar(spaces[field]));
      group[f] = group[f] != 0 && is_placed[f] == 0 && !stays_apart ? 1 : 0;
      is_placed[f] = std::max(is_placed[f], group[f]);
    }
    // Multipliers have no block of their own, so alone they are left to the sweep.
    for (unsigned f = 0; f < n; ++f)
      if (group[f] != 0 && !spaces[f].options.is_multiplier && !spaces[f].is_global) {
        groups.push_back(group);
        break;
      }
  }
  return groups;
}

FieldGroup::FieldGroup(const MatrixFreeJacobian &jacobian, FieldSet fields_of_group)
    : members(std::move(fields_of_group)), jacobian(jacobian),
      level(jacobian.discretization, *jacobian.system->plugins, members),
      coarse_matrix(level.discretization, members) {
  level.follow(jacobian.system->constraints);
  dimension = jacobian.discretization.mesh.dim;
  fine = unknowns_of(jacobian.discretization, jacobian.system->constraints, members);
  coarse = unknowns_of(level.discretization, level.constraints, members);
  for (const NodalUnknowns::Node &node : coarse.nodes)
    if (node.first < level.places.size()) {
      const Place &place = level.places[node.first];
      coarse_places.push_back(Coordinates({place[0], place[1], place[2]}));
    }
  for (unsigned f = 0; f < members.size(); ++f) {
    const Space &space = jacobian.discretization.spaces[f];
    fields.push_back({space.options.is_multiplier, space.is_global,
                      jacobian.system->plugins->fields[f].multiplier_in != nullptr});
  }
}

bool FieldGroup::still_fits() const {
  return !ranks::any(
      unknowns_of(jacobian.discretization, jacobian.system->constraints, members).is_free !=
      fine.is_free);
}

void FieldGroup::follow(const JacobianSizes &sizes) {
  level.follow(jacobian.system->constraints);
  row_sizes = sizes.rows;
  for (unsigned f = 0; f < fields.size(); ++f)
    fields[f].size = sizes.fields[f];
  anchors = sizes.anchors;
}

void FieldGroup::clear_held(Values &values) const {
  for (std::size_t i = 0; i < fine.layout->n_owned; ++i)
    values[i] = fine.is_free[i] != 0 ? values[i] : 0;
}

void FieldGroup::multiply(Values &x, Values &y) const {
  jacobian.multiply(x, y, members, members);
  clear_held(x);
  clear_held(y);
}

void FieldGroup::add_prolonged(Values coarse_change, Values &change) const {
  level.add_prolonged(std::move(coarse_change), change);
  clear_held(change);
}

void FieldGroup::for_each_cell(
    const std::function<void(const std::vector<unsigned> &)> &visit) const {
  const Discretization &discretization = jacobian.discretization;
  Condenser condenser(fine, jacobian.system->constraints);
  std::vector<unsigned> rows;
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
    rows.clear();
    for (unsigned f = 0; f < members.size(); ++f) {
      const Space &space = discretization.spaces[f];
      for (unsigned k = 0; members[f] != 0 && k < space.n_nodes(cell) * space.n_components; ++k)
        rows.push_back(space.nodes(cell)[k / space.n_components] + k % space.n_components);
    }
    visit(condenser.nodes_of(rows));
  }
}

CompressedRows &FieldGroup::assemble(const Damping &damping,
                                     const std::function<void(const CellMatrix &)> &visit) {
  const Discretization &discretization = jacobian.discretization;
  Condenser to_fine(fine, jacobian.system->constraints), to_coarse(coarse, level.constraints);
  BatchProduct product;
  LaneMatrices matrices, projected;
  std::fill(coarse_matrix.values.begin(), coarse_matrix.values.end(), 0);
  for (const Batch &batch : jacobian.batches) {
    if (!matrices.compute(batch, members, product))
      continue;
    matrices.add_diffusion(damping.coarse_diffusion, discretization.spaces);
    projected.project(matrices, level);
    matrices.add_diffusion(damping.fine_diffusion - damping.coarse_diffusion,
                           discretization.spaces);
    matrices.shift_diagonal(batch, damping, discretization.spaces);
    for (unsigned lane = 0; lane < batch.cells.size(); ++lane) {
      const unsigned cell = batch.cells[lane];
      visit(to_fine(matrices.unknowns(discretization, cell), matrices.of_lane(lane), batch_size));
      add_to_coarse(to_coarse(projected.unknowns(level.discretization, cell),
                              projected.of_lane(lane), batch_size));
    }
  }
  for (unsigned f = 0; f < members.size(); ++f)
    if (const Space &space = level.discretization.spaces[f];
        space.n_components == 1 && space.options.is_multiplier && !space.is_global)
      stabilize(f);
  hold_anchors();
  return coarse_matrix;
}

/// Marks the unknowns that a uniform multiplier drives, but that the vertices cannot move: those of
/// an opening that is one cell wide.
Values FieldGroup::hidden_openings(unsigned multiplier) const {
  const Discretization &discretization = jacobian.discretization;
  Values uniform(fine.layout->size()), force, reached(uniform.size()), marks(uniform.size());
  for (std::size_t i = 0; i < fine.layout->n_owned; ++i)
    uniform[i] = discretization.field_of[i] == multiplier ? fields[multiplier].size : 0;
  multiply(uniform, force);
  add_prolonged(Values(coarse.layout->n_owned, 1), reached);
  for (std::size_t i = 0; i < fine.layout->n_owned; ++i)
    marks[i] = reached[i] == 0 && std::abs(force[i]) > least_drive * row_sizes[i] ? 1 : 0;
  fine.layout->update_ghosts(marks);
  return marks;
}

/// To the vertices, a domain with only hidden openings is closed, and the multiplier's level is
/// free. A larger diagonal at these openings fixes it.
void FieldGroup::stabilize(unsigned multiplier) {
  const Space &space = level.discretization.spaces[multiplier];
  const Values openings = hidden_openings(multiplier);
  Condenser to_coarse(coarse, level.constraints);
  Values matrix;
  for_each_bubble_matrix(jacobian, multiplier, [&](unsigned cell, const double *entries) {
    const std::size_t n = space.n_nodes(cell);
    bool is_open = false;
    jacobian.discretization.for_each_unknown(cell,
                                             [&](unsigned i) { is_open |= openings[i] != 0; });
    matrix.assign(entries, entries + n * n);
    for (std::size_t i = 0; is_open && i < n; ++i)
      matrix[i * (n + 1)] *= 2;
    add_to_coarse(to_coarse({space.nodes(cell), space.nodes(cell) + n}, matrix.data(), 1));
  });
}

void FieldGroup::add_to_coarse(const CellMatrix &cell) {
  std::vector<int> unknowns;
  for (const unsigned node : cell.nodes)
    for (unsigned c = 0; c < coarse.nodes[node].size; ++c)
      unknowns.push_back(static_cast<int>(coarse.nodes[node].first + c));
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    for (std::size_t j = 0, k = coarse_matrix.starts[unknowns[i]]; j < unknowns.size(); ++j) {
      while (coarse_matrix.columns[k] != unknowns[j])
        ++k;
      coarse_matrix.values[k] += cell.values[j * cell.step + i];
    }
}

/// Where a field's level is free, the matrix is singular. A larger diagonal entry at one unknown
/// makes it regular, and picks the solution that is zero there.
void FieldGroup::hold_anchors() {
  for (const unsigned anchor : anchors)
    if (const std::optional<unsigned> row = level.nearest(anchor))
      for (std::size_t k = coarse_matrix.starts[*row]; k < coarse_matrix.starts[*row + 1]; ++k)
        if (coarse_matrix.columns[k] == static_cast<int>(*row))
          coarse_matrix.values[k] *= 2;
}

std::unique_ptr<DirectSolver> FieldGroup::analyse(const CompressedRows &pattern) const {
  return create_with_defaults<Factorization>("direct")->analyse(pattern, Precision::relaxed,
                                                                {false, {}, 1});
}

} // namespace convecta::internal
