#include "reactor.h"

namespace convecta {

Reactor::Reactor(std::vector<const RateLaw *> all, double tolerance)
    : laws(std::move(all)), tolerance(tolerance) {
  constexpr std::size_t none = -1;
  for (const RateLaw *law : laws)
    for (const RateLaw::Part &part : law->changes) {
      place_of.resize(std::max<std::size_t>(place_of.size(), part.species.index + 1), none);
      if (place_of[part.species.index] == none) {
        place_of[part.species.index] = species.size();
        species.push_back(part.species);
      }
    }
  integrator.emplace(species.size() + 1,
                     [this](const double *state, double *result) { slopes(state, result); });
}

void Reactor::slopes(const double *state, double *result) const {
  const std::size_t n = species.size();
  std::fill_n(result, n + 1, 0);
  for (std::size_t k = 0; k < laws.size(); ++k) {
    const double rate =
        factors[2 * k] *
        laws[k]->speed([&](Field<Scalar> c) { return state[place_of[c.index]]; }, state[n]);
    for (const RateLaw::Part &part : laws[k]->changes)
      result[place_of[part.species.index]] += part.amount * rate;
    result[n] += factors[2 * k + 1] * rate;
  }
}

const std::vector<double> &Reactor::advance(const std::vector<double> &task, double time) {
  // Factors that follow the iterations would fill the memory.
  if (std::exchange(known_time, time) != time || known.size() > 4000000)
    known.clear();
  const std::size_t n = species.size();
  if (!std::all_of(task.begin(), task.end(), [](double value) { return std::isfinite(value); }))
    return known.try_emplace({}, n + 1, NAN).first->second;
  const auto [place, is_new] = known.try_emplace(task, n + 1, NAN);
  if (!is_new)
    return place->second;

  const double step = task[n + 1];
  factors = &task[n + 2];
  const std::vector<double> state(task.data(), task.data() + n + 1);
  std::vector<double> floors(n + 1);
  double largest = 0;
  for (std::size_t i = 0; i < n; ++i)
    largest = std::max(largest, std::abs(state[i]));
  // Where all concentrations are zero, only sources set a scale.
  slopes(state.data(), floors.data());
  for (std::size_t i = 0; largest == 0 && i < n; ++i)
    largest = step * std::abs(floors[i]);
  const double temperature = std::max({std::abs(state[n]), step * std::abs(floors[n]), 1e-100});
  std::fill_n(floors.begin(), n, std::max(1e-6 * tolerance * largest, 1e-100));
  floors[n] = state[n] != 0 ? tolerance * std::abs(state[n]) : 1e-6 * tolerance * temperature;

  integrator->start(state, tolerance, floors);
  return place->second = integrator->advance(step);
}

} // namespace convecta
