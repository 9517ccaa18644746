// The sums over all plugins that carry a current or a flux.
#pragma once

#include "material_tensors.h"

namespace convecta {

inline double handedness(const Setup &setup) { return setup.is_axisymmetric() ? -1 : 1; }

/// Offers the components of a vector as NAME_x and so on, and writes them to the output.
void show_vector(Setup &setup, const std::string &name, const std::string &unit,
                 const std::string &help, const std::function<Vector(const Point &)> &vector,
                 const std::string &axes = "xyz");

/// A physics plugin whose current has the term  -sigma grad V  of the electric potential.
class DirectConduction {
public:
  virtual ~DirectConduction() = default;
};

class Totals {
public:
  explicit Totals(Setup &setup)
      : currents(setup.peers<CurrentSource>()), fluxes(setup.peers<FluxSource>()), sigma(setup),
        sign(handedness(setup)) {}

  Wave current_density(const Point &at) const;
  Wave flux_density(const Point &at) const;
  Real joule_heat(const Point &at) const;
  /// With a deformation gradient, that turns the current.
  Vector lorentz_force(const Point &at, const Tensor *F = nullptr) const;

  /// Offers them as quantities. A harmonic case gets real and imaginary parts.
  void show(Setup &setup, bool is_harmonic) const;

private:
  Peers<CurrentSource> currents;
  Peers<FluxSource> fluxes;
  ElectricConductivity sigma;
  double sign;
};

} // namespace convecta
