// A reaction is a source in the equations of its species and of heat (Reddy and Gartling 5.12).
// Split ones run together at each point, from the start of the step to its end. A step of backward
// Euler for all else then starts from their result, which is Lie's splitting, of first order.
#include "reactor.h"

#include <convecta/absolute_temperature.h>
#include <convecta/carrier.h>
#include <convecta/heat_capacity.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class Reaction : public Physics, public Inspector {
public:
  explicit Reaction(Setup &setup)
      : law(setup),
        k(setup.coefficient("Rate constant", "", "k, in the unit that gives mol/(m^3 s).", required,
                            non_negative)),
        heat(setup.coefficient("Heat release", "J/mol", "Positive for an exothermic reaction.", 0)),
        T(law.reads_temperature() || !heat.is_zero() ? setup.field<Scalar>("temperature")
                                                     : setup.optional_field<Scalar>("temperature")),
        latent(setup.optional_field<Scalar>("latent enthalpy")), carrier(setup), capacity(setup),
        is_split(setup.flag("Split", "Within a time step, integrate it apart in steps of its own.",
                            false)),
        tolerance(setup.number("Tolerance", "", "Relative, for those steps.", 1e-8,
                               between(1e-13, 1e-2))),
        others(setup.peers<Reaction>()) {
    if (is_split) {
      setup.use_previous_values();
      setup.use_dependent_terms();
    }
    setup.define(setup.name() + " rate", "mol/(m^3 s)", "That of this reaction.",
                 [this](const Point &at) { return rate(at); });
  }

  void cell(const Point &at, Residual &r) const override {
    if (is_split && at.time_step() > 0)
      return;
    const Real amount = carrier.share(at) * rate(at);
    for (const RateLaw::Part &part : law.changes)
      r.value(part.species) -= part.amount * amount;
    if (!heat.is_zero())
      r.value(T) -= heat(at) * amount;
  }

  void dependent_terms(const Point &at, Residual &r) const override {
    if (is_split && at.time_step() > 0)
      add_split_reactions(at, r);
  }

  std::string inspect(Solution &solution, Domain own) const override {
    return law.reads_temperature() ? unless_absolute(solution, own, T) : "";
  }

private:
  Real rate(const Point &at) const {
    return k(at) * law.speed([&](Field<Scalar> species) { return at.value(species); }, at.value(T));
  }

  /// The first of those that act at a point does the work of all.
  void add_split_reactions(const Point &at, Residual &r) const {
    std::vector<const Reaction *> group;
    others.for_each(at, [&](const Reaction &other) {
      if (other.is_split)
        group.push_back(&other);
    });
    if (group[0] != this)
      return;
    Reactor &reactor = reactor_for(group);
    std::vector<double> task;
    for (const Field<Scalar> species : reactor.species)
      task.push_back(at.previous(species).value());
    task.insert(task.end(), {at.previous(T).value(), at.time_step()});
    const bool has_heat = std::any_of(group.begin(), group.end(),
                                      [](const Reaction *one) { return !one->heat.is_zero(); });
    const double first_capacity = has_heat ? capacity_at_start(at) : 1;
    for (const Reaction *one : group) {
      task.push_back(one->k(at).value());
      task.push_back((carrier.share(at) * one->heat(at)).value() / first_capacity);
    }
    const std::vector<double> &result = reactor.advance(task, at.time());
    std::vector<std::pair<Field<Scalar>, Real>> changed;
    for (const Field<Scalar> species : reactor.species)
      changed.emplace_back(species, carrier.share(at));
    if (has_heat)
      changed.emplace_back(T, first_capacity);
    for (std::size_t i = 0; i < changed.size(); ++i)
      r.value(changed[i].first) -=
          changed[i].second * (result[i] - at.previous(changed[i].first).value()) / at.time_step();
    step_by_euler(at, changed, has_heat, r);
  }

  /// It does not change from one iteration to the next.
  double capacity_at_start(const Point &at) const {
    const auto at_start = at.suppose_value(T, at.previous(T).value());
    return capacity.total(at).value();
  }

  /// Replaces the scheme's storage of these fields. Unless that is more than a factor times a rate,
  /// the other plugins need not be asked.
  void step_by_euler(const Point &at, const std::vector<std::pair<Field<Scalar>, Real>> &fields,
                     bool has_heat, Residual &r) const {
    if (!carrier.share_may_change(at) &&
        !(has_heat && (capacity.total_may_change(at) || at.has(latent)))) {
      for (const auto &[f, factor] : fields)
        r.value(f) += factor * ((at.value(f) - at.previous(f)) / at.time_step() - at.rate(f));
      return;
    }
    Residual euler = at.cell_terms(nullptr, Point::Rates::of_backward_euler),
             scheme = at.cell_terms(nullptr, Point::Rates::of_the_scheme);
    for (const auto &[f, factor] : fields)
      r.value(f) += euler.value(f) - scheme.value(f);
  }

  Reactor &reactor_for(const std::vector<const Reaction *> &group) const {
    if (const auto found = reactors.find(group); found != reactors.end())
      return found->second;
    std::vector<const RateLaw *> laws;
    double least = tolerance;
    for (const Reaction *one : group) {
      laws.push_back(&one->law);
      least = std::min(least, one->tolerance);
    }
    return reactors.try_emplace(group, laws, least).first->second;
  }

  RateLaw law;
  Coefficient<Scalar> k, heat;
  Field<Scalar> T, latent;
  Carrier carrier;
  HeatCapacity capacity;
  bool is_split;
  double tolerance;
  Peers<Reaction> others;
  mutable std::map<std::vector<const Reaction *>, Reactor> reactors;
};

CONVECTA_PLUGIN(Reaction, "reaction", "An Arrhenius reaction between species, with its heat.");

} // namespace
} // namespace convecta
