// The material in the rheometer: its Viscosity, its Polymer if it has one, and whatever stress and
// fields the case's other Physics add.
#pragma once

#include "../local_equations.h"

#include <convecta/advanced/experiment.h>

namespace convecta {

/// Its members point into it, so it stays where it is built.
struct Fluid {
  explicit Fluid(Setup &setup);
  Fluid(const Fluid &) = delete;
  Fluid &operator=(const Fluid &) = delete;

  /// NaN stands for the entry Temperature.
  void set_conditions(Specimen &specimen, double own_temperature = NAN) const;

  /// A material with neither a Viscosity nor a Polymer is an error.
  Real solvent(const Point &at) const { return mu.exists(at) || !kinetics ? mu(at) : 0; }

  Field<Vector> u;
  Field<Scalar> T, p;
  Property<Scalar> mu;
  Laws<Polymer> laws;
  std::optional<double> temperature;
  double pressure;
  std::function<void(const std::string &)> object_to_temperature;
  std::optional<Kinetics> kinetics;

  /// Velocity gradients of unit rate. Shear is  u = (y, 0, 0),  and extension stretches along x.
  Tensor shear, extension;

  // What the quantities that it defines are taken from.
  mutable double least_rate = 0; ///< The shear rate stays above it, so a power law stays finite.
  mutable SymmetricTensor polymer_stress;
};

} // namespace convecta
