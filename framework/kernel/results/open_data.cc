#include "results/open_data.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

constexpr double relative_variation = 1e-6;

/// It is not smooth, so that no mean or gradient of it vanishes.
Values variation_of(const System &system, const Values &x, const FieldSet &fields) {
  const Layout &layout = system.discretization.layout();
  Values change(x.size());
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    if (fields[system.discretization.field_of[i]] != 0)
      change[i] =
          relative_variation * (1 + std::abs(x[i])) * (2 + std::sin(1.0 * layout.global(i)));
  layout.update_ghosts(change);
  return change;
}

void vary_past(System &system, RateFormula formula, const Values &change) {
  std::transform(formula.previous.begin(), formula.previous.end(), change.begin(),
                 formula.previous.begin(), std::plus());
  system.set_rate(std::move(formula));
  system.shift_past(change);
}

bool is_given(const PluginSet &plugins, unsigned field) {
  return plugins.fields[field].options.is_prepared ||
         std::any_of(plugins.physics.begin(), plugins.physics.end(), [&](const auto &instance) {
           return instance.requests.given.count(field) > 0;
         });
}

} // namespace

Values vary_open_data(System &system, const Values &x) {
  const RateFormula formula = system.rate_formula();
  const Values residual = system.residual(x);
  FieldSet open(system.plugins->fields.size());
  for (unsigned f = 0; f < open.size(); ++f) {
    FieldSet alone(open.size());
    alone[f] = 1;
    vary_past(system, formula, variation_of(system, x, alone));
    open[f] = is_given(*system.plugins, f) || ranks::any(system.residual(x) != residual) ? 0 : 1;
  }
  vary_past(system, formula, variation_of(system, x, FieldSet(open.size(), 1)));
  Values varied = variation_of(system, x, open);
  std::transform(x.begin(), x.end(), varied.begin(), varied.begin(), std::plus());
  return varied;
}

} // namespace convecta::internal
