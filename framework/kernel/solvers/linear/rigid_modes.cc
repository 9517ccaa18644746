#include "solvers/linear/rigid_modes.h"

#include "fe/parts.h"
#include "solvers/linear/virtual_work.h"

#include <convecta/advanced/dense.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// Shares of the gross load. Less than the first is the error of quadrature, and more than the
/// second is meant.
constexpr double negligible_load = 1e-4, tolerated_load = 0.02;

constexpr double round_off_of_load = 1e-9;

std::string freedom(const System &system, const FreeBody &body, std::size_t motion) {
  return "Nothing holds " + in_quotes(system.plugins->fields[body.field].name) + " against " +
         describe(body.motions[motion], body.radius, system.discretization.mesh);
}

/// Then its loads are known before anything is solved.
bool is_alone_and_at_rest(const System &system, unsigned field, const Values &x) {
  bool differs = false;
  for (std::size_t i = 0; i < x.size(); ++i)
    differs |= system.discretization.field_of[i] == field && x[i] != 0;
  for (unsigned f = 0; f < system.plugins->fields.size(); ++f) {
    const FieldInfo &other = system.plugins->fields[f];
    differs |= f != field && other.exists && !other.options.is_multiplier;
  }
  return !ranks::any(differs);
}

} // namespace

RigidModes::RigidModes(const System &system, const FieldSet &active, const Values &labels,
                       const Values &x)
    : bodies(find_free_bodies(system, active, labels, x)), layout(system.discretization.layout()) {
  for (const FreeBody &body : bodies)
    add_modes(system, body);
  if (!bodies.empty() && is_alone_and_at_rest(system, bodies[0].field, x))
    imbalance(system, x);
}

void RigidModes::add_modes(const System &system, const FreeBody &body) {
  const Discretization &discretization = system.discretization;
  const unsigned n_components = discretization.spaces[body.field].n_components;
  std::vector<Values> shapes, weights;
  for (const RigidMotion &motion : body.motions) {
    const Values integrals =
        shape_integrals(discretization, body.field, [&](const Place &x, unsigned component) {
          return motion.at(Coordinates({x[0], x[1], x[2]}))[component];
        });
    Values shape(layout.size()), weight(layout.size());
    for (const auto &[node, place] : body.nodes)
      for (unsigned c = 0; c < n_components; ++c) {
        shape[node + c] = motion.at(place)[c];
        weight[node + c] = integrals[node + c];
      }
    system.constraints.apply_to_change(shape);
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      subtract_multiple(shape.data(), dot_product(layout, weights[k], shape), shapes[k].data(),
                        shape.size());
      subtract_multiple(weight.data(), dot_product(layout, weight, shapes[k]), weights[k].data(),
                        weight.size());
    }
    const double total = dot_product(layout, weight, shape);
    for (double &value : weight)
      value /= total;

    Values force = weight;
    system.constraints.hand_to_masters(force);
    std::vector<Entry> &mode = modes.emplace_back();
    for (unsigned i = 0; i < layout.size(); ++i)
      if (shape[i] != 0 || weight[i] != 0 || force[i] != 0)
        mode.push_back({i, shape[i], weight[i], force[i]});
    shapes.push_back(std::move(shape));
    weights.push_back(std::move(weight));
  }
  choose_anchors(system.constraints, std::move(shapes));
}

/// They are the pivots of Gauss's elimination.
void RigidModes::choose_anchors(const Constraints &constraints, std::vector<Values> shapes) {
  for (auto shape = shapes.begin(); shape != shapes.end(); ++shape) {
    unsigned pivot = 0;
    double size = 0;
    for (unsigned i = 0; i < layout.n_owned; ++i)
      if (constraints.find(i) == nullptr && std::abs((*shape)[i]) > size) {
        pivot = i;
        size = std::abs((*shape)[i]);
      }
    const double greatest = ranks::max(size);
    const bool is_mine =
        ranks::min(size == greatest ? ranks::mine() : ranks::count()) == ranks::mine();
    if (is_mine)
      anchors.push_back(pivot);
    for (auto later = shape + 1; later != shapes.end(); ++later)
      subtract_multiple(later->data(), ranks::sum(is_mine ? (*later)[pivot] / (*shape)[pivot] : 0),
                        shape->data(), shape->size());
  }
}

void RigidModes::remove(double Entry::*measure, double Entry::*part, Values &values) const {
  if (modes.empty())
    return;
  std::vector<double> amounts(modes.size());
  for (std::size_t k = 0; k < modes.size(); ++k)
    for (const Entry &entry : modes[k])
      amounts[k] += entry.unknown < layout.n_owned ? entry.*measure * values[entry.unknown] : 0;
  amounts = ranks::sum(amounts);
  for (std::size_t k = 0; k < modes.size(); ++k)
    for (const Entry &entry : modes[k])
      values[entry.unknown] -= amounts[k] * entry.*part;
}

std::string RigidModes::imbalance(const System &system, const Values &x) const {
  std::string finding;
  for (const FreeBody &body : bodies) {
    const VirtualWork work = virtual_work(system, x, body);
    std::vector<std::size_t> by_load(body.motions.size());
    std::iota(by_load.begin(), by_load.end(), 0);
    std::sort(by_load.begin(), by_load.end(), [&](std::size_t a, std::size_t b) {
      return std::abs(work.load[a]) > std::abs(work.load[b]);
    });
    for (const std::size_t k : by_load) {
      const double noise = (round_off_of_load + 2 * body.misfit) * work.force_size[k] +
                           round_off_of_load * work.stress_size[k],
                   net = std::abs(work.load[k]) - noise;
      if (net > tolerated_load * work.gross_load[k])
        throw InputError(system.plugins->fields[body.field].origin,
                         freedom(system, body, k) +
                             ", and the loads drive that. Add a boundary condition that holds it. "
                             "If a nonlinear term is to do so, give Initial conditions at which "
                             "that term has a slope.");
      if (net > negligible_load * work.gross_load[k])
        finding = freedom(system, body, k) +
                  formatted(", along which the loads miss their balance by %.2g %%. That is "
                            "spread over the volume.",
                            100 * std::abs(work.load[k]) / work.gross_load[k]);
    }
  }
  return finding;
}

void RigidModes::announce(const System &system, Log &log) const {
  for (const FreeBody &body : bodies)
    log.note(freedom(system, body, 0) +
             (body.motions.size() > 1 ? " and further rigid motions" : "") +
             ". The solution is the one with no mean part in that.");
}

} // namespace convecta::internal
