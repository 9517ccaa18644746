// Laminar flow solves these models too, and Newton's method would find it from rest. So a steady
// solve starts with the values of a mixing length, and hands over to the model as the
// regularization factor falls.
#pragma once

#include "eddy_viscosity.h"

#include <convecta/common_entries.h>

namespace convecta {

class TransportModel : public EddyViscosity {
protected:
  explicit TransportModel(Setup &setup)
      : EddyViscosity(setup), is_upwinded(entries::wants_upwinding(setup)) {
    setup.use_regularization();
  }

  /// For each unknown of the model.
  void stabilize_field(Setup &setup, Field<Scalar> f) const {
    if (is_upwinded)
      setup.upwind(f, [this](const Point &at) { return carrier.upwind_shift(at, nu(at)); });
  }

  /// How far the model has taken over.
  static double share(const Point &at) {
    return at.is_transient() ? 1
                             : std::clamp(1 - std::log10(at.regularization_factor()) / 4, 0.0, 1.0);
  }

  /// mu_t / rho of the start.
  Real guess(const Point &at) const { return mixing(at, guessed_length(at)); }
  Real guessed_length(const Point &at) const { return undamped_length(at, 0.11 * half_gap(at)); }

  /// rho (Df/Dt - source) - div(rho diffusivity grad f) = 0,  or at the start  f = target(at).
  template <class Target>
  void add_equation(const Point &at, Residual &r, Field<Scalar> f, const Real &source,
                    const Real &diffusivity, const Target &target) const {
    const double s = share(at);
    r.value(f) += s * rho(at) * (carrier.material_rate(at, f) - source);
    r.gradient(f) += s * rho(at) * diffusivity * at.gradient(f);
    if (s < 1) {
      const Real rate =
          (nu(at) + guess(at)) / pow(distance(at) + 0.1 / std::sqrt(trace(at.cell_metric())), 2);
      r.value(f) += (1 - s) * rho(at) * 10 * rate * (at.value(f) - target());
    }
  }

  Real blended(const Point &at, const Real &own) const {
    const double s = share(at);
    return s < 1 ? s * own + (1 - s) * guess(at) : own;
  }

private:
  bool is_upwinded;
};

} // namespace convecta
