#include "solvers/nonlinear/implied_bounds.h"

#include "assembly/point_terms.h"
#include "fe/parts.h"
#include "solvers/linear/scales.h"
#include "solvers/nonlinear/extremes.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// A smaller share of the span is not looked into.
constexpr double least_excess = tolerated_excess / 10;

/// A narrower span, as a share of the field's size, is the noise of the solver.
constexpr double least_span = 1e-6;

/// The polynomial through a jump in the boundary values overshoots by up to this share of it, for
/// each direction of a face. No solution can help that.
constexpr double overshoot_at_jump = 0.15;

constexpr double round_off_of_source = 1e-10;

constexpr std::array<double, 2> signs = {-1, 1};

std::set<unsigned> watched_fields(const PluginSet &plugins) {
  std::set<unsigned> fields;
  for (const Instance<Physics> &instance : plugins.physics)
    for (const auto &[field, principle] : instance.requests.bounded)
      fields.insert(field);
  // The reaction of a constraint between points is a source.
  for (const Instance<Physics> &instance : plugins.physics)
    for (const Requests::PointConstraint &constraint : instance.requests.point_constraints)
      for (const ExtendedSetup::PointTerm &term : constraint.terms)
        fields.erase(term.component.field);
  // So may be what passes between facing boundaries.
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    for (const unsigned field :
         condition.requests.facing ? condition.requests.targets : std::vector<unsigned>())
      fields.erase(field);
  return fields;
}

/// For each cell, how far  sign * field  is above the `reach`.
std::vector<double> excess_by_cell(const System &system, unsigned field, const Values &x,
                                   double sign, double reach, double span) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Space &space = system.discretization.spaces[field];
  std::vector<double> excess(mesh.cells.size()), allowances(mesh.cells.size());
  for (const Prescription &one : system.prescriptions)
    if (one.field == field && !one.nodes.empty() && one.nodes[0].values[0]) {
      std::vector<double> given;
      for (const Prescription::Node &node : one.nodes)
        given.push_back(x[node.first_component]);
      allowances[mesh.faces[one.face].cell] +=
          overshoot_at_jump * (mesh.dim - 1) * (greatest_of(given, 1) + greatest_of(given, -1));
    }
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (const double limit = reach + allowances[cell]; space.lives_on(cell))
      excess[cell] =
          std::max(0.0, peak_on(mesh, space, cell, x, sign, limit + least_excess * span) - limit);
  return excess;
}

/// A state and its past in which one field is a constant.
struct UniformField {
  UniformField(const System &system, Values state, unsigned field, double level)
      : x(std::move(state)), rate(system.rate_formula()) {
    const auto fill = [&](Values &values, double value) {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = system.discretization.field_of[i] == field ? value : values[i];
    };
    fill(x, level);
    fill(rate.offset, -rate.factor * level);
    fill(rate.previous, level);
    for (RateFormula::Past &past : rate.past)
      fill(past.x, level);
  }

  Values x;
  RateFormula rate;
};

/// Whether the terms at a point drive the field in the direction of `sign`, or carry it although it
/// is uniform. The lanes hold the derivatives by its value and gradient, which give the round-off.
bool drives(const Real &f0, const Vector &f1, double sign, double size, double cell_size) {
  double flux = 0, flux_slopes = 0, slopes = std::abs(f0.derivatives()[0]);
  for (unsigned i = 0; i < 3; ++i) {
    flux += std::abs(f1[i].value());
    flux_slopes += std::abs(f1[i].derivatives()[1 + i]) / cell_size;
    slopes += std::abs(f0.derivatives()[1 + i]) / cell_size;
  }
  const double noise = round_off_of_source * size;
  return !(-sign * f0.value() <= noise * (slopes + flux_slopes / cell_size) &&
           flux <= noise * flux_slopes);
}

bool has_source_on(const System &system, CellValues &values, unsigned cell, const Values &x,
                   Field<Scalar> field, double sign, double size) {
  bool has_source = false;
  for_each_integral(system, cell, [&](const Rule &rule, const auto &add_terms) {
    values.reinit(cell, rule, x);
    PointScratch &scratch = values.scratch();
    const auto slot = std::find_if(scratch.slots.begin(), scratch.slots.end(),
                                   [&](const Slot &one) { return one.field == field.index; });
    values.seed((slot - scratch.slots.begin()) * values.n_parts);
    for (std::size_t q = 0; q < rule.size() && !has_source; ++q) {
      const Point at = values.at(q);
      *slot->f1 = Vector();
      add_terms(at);
      for (const Instance<Physics> *instance : scratch.zone.physics)
        if (const auto own = instance->requests.bounded.find(field.index);
            rule.face == no_face && own != instance->requests.bounded.end() &&
            own->second.remainder)
          *slot->f0 -= own->second.remainder(at);
      has_source = drives(*slot->f0, *slot->f1, sign, size, at.cell_size());
    }
  });
  return has_source;
}

/// Whether anything would drive the field beyond a level, if it were at that level everywhere.
bool has_source(const System &system, const Values &x, unsigned field, double sign, double level,
                double span) {
  const UniformField uniform(system, x, field, level);
  system.nonlocal_terms.update(x);
  CellValues values(system.placement, system.scratches, uniform.rate,
                    system.nonlocal_terms.answers);
  bool found = false;
  ranks::together([&] {
    for (unsigned cell = 0; cell < system.discretization.mesh.cells.size() && !found; ++cell)
      found = system.discretization.spaces[field].lives_on(cell) &&
              has_source_on(system, values, cell, uniform.x, {field}, sign, std::abs(level) + span);
  });
  system.scratches.take_complaint();
  return ranks::any(found);
}

/// What the field has felt in the substeps of others is not in the terms of the last state.
bool has_relief(const System &system, unsigned field) {
  bool found = false;
  for (std::size_t i = 0; i < system.relief.size(); ++i)
    found |= system.discretization.field_of[i] == field && system.relief[i] != 0;
  return ranks::any(found);
}

/// Adds the excess on one side. A lower bound that a sink breaks falls to zero, at which a
/// reaction ends, before it is given up.
void measure_side(const System &system, const Values &x, double sign, double span, double &reach,
                  Excess &excess) {
  while (std::isfinite(reach)) {
    const std::vector<double> by_cell = excess_by_cell(system, excess.field, x, sign, reach, span);
    const double worst = ranks::max(greatest_of(by_cell, 1)), bound = sign * reach;
    if (!(worst > least_excess * span))
      return;
    if (has_relief(system, excess.field) ||
        has_source(system, x, excess.field, sign, bound, span) ||
        has_source(system, x, excess.field, sign, bound + sign * worst / 2, span)) {
      reach = sign < 0 && bound > 0 ? 0 : HUGE_VAL;
      continue;
    }
    for (std::size_t cell = 0; cell < by_cell.size(); ++cell)
      excess.by_cell[cell] = std::max(excess.by_cell[cell], by_cell[cell] / span);
    if (worst / span > excess.share) {
      excess.share = worst / span;
      excess.bound = bound + 0.0;
      excess.value = bound + sign * worst;
    }
    return;
  }
}

} // namespace

std::string Excess::text(const System &system) const {
  std::string advice;
  for (const Instance<Physics> &instance : system.plugins->physics)
    if (instance.requests.bounded.count(field) > 0 && !instance.requests.keeps_bounds)
      advice = ", or set " + instance.requests.origin.path + "/Keep bounds = true";
  return in_quotes(system.plugins->fields[field].name) + formatted(" reaches %.6g near ", value) +
         place_of_greatest(system.discretization.mesh, by_cell) +
         formatted(", but its data keep it %s %.6g. That is %.2g %% of its span. Refine the mesh ",
                   value > bound ? "below" : "above", bound, 100 * share) +
         (system.plugins->start_time ? "or the steps" : "there") + advice + ".";
}

void ImpliedBounds::start_from(const System &system, const Values &x) {
  for (const unsigned field : watched_fields(*system.plugins)) {
    Bounds &bounds = by_field[field];
    for (unsigned side = 0; side < 2; ++side)
      bounds.reach[side] = ranks::max(peak_of_initial_state(system, field, x, signs[side]));
    bounds.span = bounds.reach[0] + bounds.reach[1];
  }
}

std::vector<Excess> ImpliedBounds::measure(const System &system, const Values &x) {
  const std::set<unsigned> fields = watched_fields(*system.plugins);
  if (fields.empty())
    return {};
  const std::vector<double> ranges = field_ranges(system.discretization, x),
                            sizes = field_maxima(system.discretization, x);
  std::vector<Excess> all;
  for (const unsigned field : fields) {
    Bounds &bounds = by_field[field];
    bounds.span = std::max({bounds.span, ranges[field], least_span * sizes[field]});
    Excess &excess =
        all.emplace_back(Excess{field, Values(system.discretization.mesh.cells.size())});
    for (unsigned side = 0; side < 2; ++side) {
      double &reach = bounds.reach[side];
      if (reach == HUGE_VAL || bounds.span == 0)
        continue;
      reach = std::max(reach, ranks::max(peak_of_boundary_values(system, field, signs[side])));
      measure_side(system, x, signs[side], bounds.span, reach, excess);
    }
  }
  return all;
}

void ImpliedBounds::save(const PluginSet &plugins, Archive &archive) const {
  for (const auto &[field, bounds] : by_field)
    archive.numbers["bounds/" + plugins.fields[field].name] = {bounds.reach[0], bounds.reach[1],
                                                               bounds.span};
}

bool ImpliedBounds::restore(const PluginSet &plugins, const Archive &archive) {
  for (const unsigned field : watched_fields(plugins)) {
    const auto stored = archive.numbers.find("bounds/" + plugins.fields[field].name);
    if (stored == archive.numbers.end())
      return false;
    by_field[field] = {{stored->second.at(0), stored->second.at(1)}, stored->second.at(2)};
  }
  return true;
}

} // namespace convecta::internal
