#include "totals.h"

namespace convecta {

void show_vector(Setup &setup, const std::string &name, const std::string &unit,
                 const std::string &help, const std::function<Vector(const Point &)> &vector,
                 const std::string &axes) {
  for (unsigned i = 0; i < 3; ++i) {
    const char axis = static_cast<char>('x' + i);
    (setup.*(axes.find(axis) != std::string::npos ? &Setup::show : &Setup::define))(
        name + " " + axis, unit, help, [=](const Point &at) { return vector(at)[i]; });
  }
}

Wave Totals::current_density(const Point &at) const {
  Wave sum;
  currents.for_each(at, [&](const CurrentSource &source) { sum += source.current_density(at); });
  return sum;
}

Wave Totals::flux_density(const Point &at) const {
  Wave sum;
  fluxes.for_each(at, [&](const FluxSource &source) { sum += source.flux_density(at); });
  return sum;
}

Real Totals::joule_heat(const Point &at) const {
  Real sum;
  const bool may_mix = currents.all().size() > 1 && sigma.conducts(at);
  Wave earlier;
  currents.for_each(at, [&](const CurrentSource &source) {
    sum += source.joule_heat(at);
    if (!may_mix || source.has_own_wire())
      return;
    const Wave J = source.current_density(at);
    sum += cycle_mean(J, earlier, [&](const Vector &a, const Vector &b) {
      return a * sigma.field(at, b) + b * sigma.field(at, a);
    });
    earlier += J;
  });
  return sum;
}

Vector Totals::lorentz_force(const Point &at, const Tensor *F) const {
  return cycle_mean(current_density(at), flux_density(at), [&](const Vector &J, const Vector &B) {
    return cross(F != nullptr ? Vector(*F * J) : J, B, sign);
  });
}

void Totals::show(Setup &setup, bool is_harmonic) const {
  const auto show_wave = [&](const std::string &name, const std::string &unit,
                             Wave (Totals::*wave)(const Point &) const) {
    show_vector(setup, name, unit, "At phase 0, if it is harmonic.", [this, wave](const Point &at) {
      const Wave value = (this->*wave)(at);
      return value.parts[Wave::direct] + value.parts[Wave::real];
    });
    if (is_harmonic)
      show_vector(
          setup, name + " imaginary", unit, "At phase -90 degrees.",
          [this, wave](const Point &at) { return (this->*wave)(at).parts[Wave::imaginary]; });
  };
  show_wave("Current density", "A/m^2", &Totals::current_density);
  show_wave("Flux density", "T", &Totals::flux_density);
  setup.show("Joule heat", "W/m^3", "The mean over a cycle.",
             [this](const Point &at) { return joule_heat(at); });
  show_vector(
      setup, "Lorentz force", "N/m^3", "The mean of J x B.",
      [this](const Point &at) { return lorentz_force(at); }, "");
}

} // namespace convecta
