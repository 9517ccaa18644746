// The momentum equation that all flows share (Reddy and Gartling 5.2 to 5.4, 6.3):
//   rho (du/dt + grad u u + theta u e) - div(2 mu D - p I) = f.
// The excess e of div u over its due vanishes for the exact velocity. That term conserves momentum
// for theta = 1, and kinetic energy for theta = 1/2. The penalty methods set  p = -penalty mu e.
// In a material with a Porosity, u is the mean over fluid and solid (their 5.8.1).
#pragma once

#include "viscous_stress.h"

#include <convecta/carrier.h>
#include <convecta/physics.h>

namespace convecta {

class Flow : public Physics {
public:
  void cell(const Point &at, Residual &r) const override;
  void reduced_cell(const Point &at, Residual &r) const override;
  void stabilize(const Point &at, Residual &r) const override;

protected:
  Flow(Setup &setup, Gauge gauge);

  /// e
  virtual Real excess(const Point &at) const { return at.divergence(u); }

  /// The factor on the equation of the pressure.
  virtual Real weighted(const Point & /*at*/, const Real &excess) const { return excess; }

  enum class Method {
    taylor_hood,
    discontinuous,
    consistent_penalty,
    reduced_penalty,
    eliminated_penalty
  };

  bool has_pressure_penalty() const {
    return method == Method::consistent_penalty || method == Method::eliminated_penalty;
  }

  Method method;
  bool has_inertia;
  Field<Vector> u;
  Field<Scalar> p;
  ViscousStress viscous_stress;
  Property<Scalar> mu, rho;
  Carrier carrier;

private:
  static Method read_method(Setup &setup);
  Field<Scalar> add_pressure(Setup &setup, Gauge gauge) const;
  Vector acceleration(const Point &at) const;
  Vector shift(const Point &at) const;

  Coefficient<Vector> f;
  double penalty;
  Coefficient<Scalar> grad_div;
  bool is_upwinded;
  double theta;
};

} // namespace convecta
