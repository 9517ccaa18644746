#include "solvers/linear/null_space.h"

#include "fe/parts.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <numeric>

namespace convecta::internal {
namespace {

bool has_free_level(const FieldOptions &options) {
  return options.gauge != Gauge::none && options.gauge != Gauge::no_rigid_motion;
}

/// Whether a constraint still holds when its whole part is shifted, as that of a tie does.
bool lets_shift(const Constraints::Line &line, const Values &labels) {
  double sum = 0;
  for (const Term &term : line.terms)
    sum += labels[term.master] == labels[line.unknown] ? term.weight : 0;
  return std::abs(sum - 1) < 1e-6;
}

/// The labels of the parts that cannot float. All ranks get all of them.
std::set<double> anchored_parts(const System &system, const FieldSet &active,
                                const NullSpace::Anchoring &anchoring, const Values &labels,
                                const RigidModes &rigid_modes) {
  const Discretization &discretization = system.discretization;
  const std::size_t n = discretization.layout().n_shared();
  std::set<double> anchored;
  for (const FreeBody &body : rigid_modes.bodies)
    for (unsigned c = 0; !body.nodes.empty() && c < discretization.spaces[body.field].n_components;
         ++c)
      anchored.insert(labels[body.nodes.begin()->first + c]);
  const auto add_where = [&](const auto &is_anchor) {
    for (std::size_t i = 0; i < n; ++i)
      if (is_anchor(i))
        anchored.insert(labels[i]);
    for (const double label : ranks::concatenate({anchored.begin(), anchored.end()}))
      anchored.insert(label);
  };
  // The search for rigid motions has seen the terms between facing boundaries, and `anchoring`
  // does not.
  if (!system.facing_surfaces.is_empty())
    add_where([&](std::size_t i) {
      return discretization.spaces[discretization.field_of[i]].options.gauge ==
                 Gauge::no_rigid_motion &&
             !system.plugins->mesh_motion();
    });
  add_where([&](std::size_t i) {
    const Constraints::Line *line = system.constraints.find(i);
    return (line != nullptr && !lets_shift(*line, labels)) ||
           active[discretization.field_of[i]] == 0;
  });
  std::vector<double> is_open(active.size() * Tensor::n_independent_components);
  for (std::size_t i = 0; i < n; ++i)
    if (anchored.count(labels[i]) == 0)
      is_open[discretization.component_of[i] * active.size() + discretization.field_of[i]] = 1;
  is_open = ranks::max(is_open);
  for (unsigned k = 0; k < is_open.size(); ++k)
    if (is_open[k] != 0 &&
        discretization.spaces[k % active.size()].options.gauge != Gauge::forced_zero_mean)
      add_where([flags = anchoring(k % active.size(), k / active.size())](std::size_t i) {
        return flags[i] != 0;
      });
  return anchored;
}

/// A term may fix the level and have no slope at x, as radiation has none at 0 K. So this shifts a
/// part far, and looks at the sum of its equations. A rough change as large shows their round-off.
bool feels_shift(const System &system, const Values &x, const Values &labels, double label) {
  constexpr double round_off = 1e-11;
  const Layout &layout = system.discretization.layout();
  const auto sums_after = [&](const std::function<double(std::size_t)> &shift) {
    Values state = x;
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      state[i] += labels[i] == label ? shift(i) : 0;
    layout.update_ghosts(state);
    system.constraints.apply(state);
    const Values residual = system.residual(state);
    std::vector<double> net_and_gross(2);
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      if (labels[i] == label) {
        net_and_gross[0] += residual[i];
        net_and_gross[1] += std::abs(residual[i]);
      }
    return ranks::sum(net_and_gross);
  };
  const std::vector<double> before = sums_after([](std::size_t) { return 0; });
  for (const double size : {1.0, 1e3, -1.0}) {
    const double net = sums_after([&](std::size_t) { return size; })[0],
                 gross = sums_after([&](std::size_t i) {
                   return size * (2 + std::sin(1.0 * layout.global(i))) / 3;
                 })[1];
    if (std::abs(net - before[0]) > round_off * (gross + before[1]))
      return true;
  }
  return false;
}

} // namespace

std::vector<char> significant_sums(const Space &space, const Values &sums, const Values &sizes) {
  // Quadrature on curved cells leaves a remainder, far below that of an open boundary.
  const double remainder =
      has_free_level(space.options) && space.options.gauge != Gauge::zero_off_axis ? 0.05 : 0;
  const double round_off =
      1e-12 * ranks::max(std::reduce(sizes.begin(), sizes.end(), 0.0,
                                     [](double a, double b) { return std::max(a, b); }));
  std::vector<char> flags(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i)
    flags[i] = std::abs(sums[i]) > remainder * sizes[i] + round_off ? 1 : 0;
  return flags;
}

NullSpace::NullSpace(const System &system, const Values &x, const FieldSet &active,
                     const Anchoring &anchoring)
    : NullSpace(system, x, active, anchoring, label_parts(system.discretization)) {}

NullSpace::NullSpace(const System &system, const Values &x, const FieldSet &active,
                     const Anchoring &anchoring, const Values &labels)
    : rigid_modes(system, active, labels, x), layout(system.discretization.layout()),
      part_of(layout.size(), -1), weights(layout.size()), gauges(layout.size()) {
  const Discretization &discretization = system.discretization;
  const PluginSet &plugins = *system.plugins;
  const std::set<double> anchored = anchored_parts(system, active, anchoring, labels, rigid_modes);

  std::vector<double> floating; // Label, field and component of each.
  for (unsigned i = 0; i < layout.n_owned; ++i)
    if (labels[i] == layout.global(i) && anchored.count(labels[i]) == 0)
      floating.insert(floating.end(), {labels[i], 1.0 * discretization.field_of[i],
                                       1.0 * discretization.component_of[i]});
  floating = ranks::concatenate(floating);
  std::map<double, int> parts;
  for (std::size_t k = 0; k < floating.size(); k += 3) {
    const auto field = static_cast<unsigned>(floating[k + 1]);
    if (const FieldInfo &info = plugins.fields[field]; has_free_level(info.options)) {
      parts[floating[k]] = static_cast<int>(fields.size());
      fields.push_back(field);
    } else if (!feels_shift(system, x, labels, floating[k])) {
      const std::string name = component_name(
          plugins, plugins.components(field)[static_cast<unsigned>(floating[k + 2])]);
      throw InputError(info.origin, "Nothing fixes the level of " + in_quotes(name) +
                                        ", at least on a part of the mesh. Add a boundary "
                                        "condition that does. If a nonlinear term is to do so, "
                                        "give Initial conditions at which that term has a slope.");
    }
  }

  for (const unsigned field : std::set<unsigned>(fields.begin(), fields.end())) {
    const Values integrals = shape_integrals(discretization, field);
    const Values gauge = plugins.fields[field].options.gauge == Gauge::zero_at_corner
                             ? corners(discretization, field)
                             : integrals;
    for (std::size_t i = 0; i < labels.size(); ++i)
      if (discretization.field_of[i] == field && parts.count(labels[i]) > 0) {
        part_of[i] = parts[labels[i]];
        weights[i] = integrals[i];
        gauges[i] = gauge[i];
      }
  }
  for (Values *values : {&weights, &gauges}) {
    const std::vector<double> totals = sums(*values);
    for (std::size_t i = 0; i < labels.size(); ++i)
      (*values)[i] /= part_of[i] < 0 ? 1 : totals[part_of[i]];
  }
  choose_anchors();
  anchors.insert(anchors.end(), rigid_modes.anchors.begin(), rigid_modes.anchors.end());
}

void NullSpace::project(Values &residual) const {
  remove_sums(weights, residual);
  rigid_modes.project(residual);
}

void NullSpace::fix_constants(Values &x) const {
  remove_means(gauges, x);
  rigid_modes.fix(x);
}

void NullSpace::transposed_project(Values &x) const {
  remove_means(weights, x);
  rigid_modes.fix(x);
}

void NullSpace::transposed_fix_constants(Values &residual) const {
  remove_sums(gauges, residual);
  rigid_modes.project(residual);
}

/// The round-off of all equations of a part ends up in that of its anchor, so that is a large one.
void NullSpace::choose_anchors() {
  std::vector<double> heaviest(fields.size()), last(fields.size());
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    if (part_of[i] >= 0)
      heaviest[part_of[i]] = std::max(heaviest[part_of[i]], weights[i]);
  heaviest = ranks::max(heaviest);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    if (part_of[i] >= 0 && weights[i] == heaviest[part_of[i]])
      last[part_of[i]] = layout.global(i);
  for (const double index : ranks::max(last))
    if (index >= layout.first && index < layout.first + layout.n_owned)
      anchors.push_back(layout.local(index));
}

/// Interpolated boundary values never balance exactly, so only a gross excess is an error.
std::string NullSpace::imbalance(const System &system, const System::Linearization &linearization,
                                 const Scales &scales) const {
  const std::vector<double> net = sums(linearization.residual);
  const std::vector<double> gross = sums(linearization.boundary_drive);
  const std::vector<double> sizes = sums(scales.rows);
  std::string finding;
  for (std::size_t part = 0; part < fields.size(); ++part) {
    const FieldInfo &info = system.plugins->fields[fields[part]];
    if (info.options.gauge == Gauge::forced_zero_mean || gross[part] == 0 ||
        std::abs(net[part]) <= 1e-6 * gross[part] + 1e-12 * sizes[part])
      continue;
    finding =
        formatted("No boundary is open to the equation of %s, but the boundary values put a net "
                  "flux of %.3g through them.",
                  in_quotes(info.name).c_str(), std::abs(net[part]));
    if (std::abs(net[part]) > 0.02 * gross[part])
      throw InputError(info.origin, finding + " Balance them, or open a boundary.");
    finding += " It is spread evenly over the volume.";
  }
  return finding;
}

std::vector<double> NullSpace::sums(const Values &values) const {
  std::vector<double> result(fields.size());
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    if (part_of[i] >= 0)
      result[part_of[i]] += values[i];
  return ranks::sum(result);
}

void NullSpace::remove_sums(const Values &shares, Values &residual) const {
  if (fields.empty())
    return;
  const std::vector<double> excess = sums(residual);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] -= part_of[i] < 0 ? 0 : shares[i] * excess[part_of[i]];
}

void NullSpace::remove_means(const Values &shares, Values &x) const {
  if (fields.empty())
    return;
  Values weighted = shares;
  for (std::size_t i = 0; i < x.size(); ++i)
    weighted[i] *= x[i];
  const std::vector<double> means = sums(weighted);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] -= part_of[i] < 0 ? 0 : means[part_of[i]];
}

} // namespace convecta::internal
