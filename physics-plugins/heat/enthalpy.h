// The heat that is stored and carried, for any density and specific heat.
//
// With the heat capacity C per volume, the time scheme takes differences of the integral of C dT.
// In a gas each earlier state has its own density, so those are differences of  rho h.
//
// A discrete velocity is not quite free of divergence. Adding  theta H (div u less its due),  which
// vanishes for the exact one, conserves heat for theta = 1 and the integral of T^2 for theta = 1/2.
// H counts from a typical temperature, so that nothing depends on the zero of the scale.
#pragma once

#include <convecta/advanced/field_integral.h>
#include <convecta/carrier.h>
#include <convecta/heat_capacity.h>

namespace convecta {

class Enthalpy {
public:
  Enthalpy(Setup &setup, Field<Scalar> T);
  Enthalpy(const Enthalpy &) = delete;
  Enthalpy &operator=(const Enthalpy &) = delete;

  Real storage(const Point &at) const;
  Real advection(const Point &at, double theta) const;

  /// For Setup::watch_bounds, with the conductivity k.
  MaximumPrinciple maximum_principle(Property<Tensor> k, double theta) const;

  const Carrier carrier;
  const HeatCapacity plain;

private:
  /// If the fluid is a gas, these take it to have the given density, whatever the temperature.
  Real capacity(const Point &at, const Real &density) const;
  Real carried_capacity(const Point &at, const Real &density) const;

  Real mean_carried_capacity(const Point &at) const;
  /// H (div u less its due)
  Real excess_heat(const Point &at) const;

  Field<Scalar> T;
  Property<Scalar> rho;
  FieldIntegral stored_heat, carried_heat;
};

} // namespace convecta
