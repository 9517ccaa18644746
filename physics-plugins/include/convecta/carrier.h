// What a transport equation needs to know of the fluid that carries its field: how fast that moves,
// and how much of the volume it has. Pores, turbulence and a varying density enter here, once.
#pragma once

#include <convecta/setup.h>
#include <convecta/sums.h>
#include <convecta/upwinding.h>

namespace convecta {

class Carrier {
public:
  explicit Carrier(Setup &setup)
      : u(setup.optional_field<Vector>("velocity")),
        gas_density(setup.optional_field<Scalar>("gas density")),
        porosity(setup.property("Porosity", "", "The fluid's share of the volume, if not all.",
                                {0, 1, true})),
        dilatation(setup.property("Dilatation")),
        given_dilatation(setup.sum(sum_names::dilatation)), rho(setup.property("Density")),
        mu_t(setup.property("Eddy viscosity")) {}

  bool flows(const Point &at) const { return at.has(u); }

  bool has_pores(const Point &at) const { return porosity.exists(at); }

  /// The fluid's share of the volume.
  Real share(const Point &at) const { return porosity.exists(at) ? porosity(at) : 1; }
  bool share_may_change(const Point &at) const { return porosity.may_change(at); }

  /// The volume of fluid that crosses a unit area of fluid and solid in a unit of time.
  const Vector &flux(const Point &at) const { return at.value(u); }

  /// That of the particles.
  Vector velocity(const Point &at) const {
    return porosity.exists(at) ? Vector(at.value(u) / porosity(at)) : at.value(u);
  }

  /// The rate of a field in a particle.
  template <class Kind> Kind material_rate(const Point &at, Field<Kind> f) const {
    return at.rate(f) + at.gradient(f) * at.lagged(velocity(at));
  }

  /// What div u exceeds its due by. It vanishes for the exact flow.
  Real excess(const Point &at) const {
    Real divergence = at.divergence(u);
    if (dilatation.exists(at))
      divergence -= dilatation(at);
    else if (given_dilatation.exists(at))
      divergence -= given_dilatation(at);
    return divergence;
  }

  /// Whether the flow has a mass balance for a varying density, which is then that field.
  bool is_gas(const Point &at) const { return at.has(gas_density); }

  /// The kinematic one; zero in laminar flow.
  Real eddy_viscosity(const Point &at) const { return mu_t.exists(at) ? mu_t(at) / rho(at) : 0; }

  /// For Setup::upwind, from the diffusivity within the fluid in laminar flow.
  Vector upwind_shift(const Point &at, const Real &diffusivity) const {
    return at.lagged(convecta::upwind_shift(at, velocity(at), diffusivity + eddy_viscosity(at)));
  }

  /// For Setup::watch_bounds: the diffusivity that crosses the distance between nodes as fast as
  /// the flow does, and within one time step.
  Real cell_diffusivity(const Point &at) const {
    const double spacing = 1 / (at.degree() * std::sqrt(trace(at.cell_metric())));
    const Real speed = at.lagged(norm(Vector(velocity(at) - at.mesh_velocity())));
    return spacing * (speed + (at.time_step() > 0 ? spacing / at.time_step() : 0));
  }

  /// For a plugin that gives the velocity: makes point state move with the particles.
  void declare_pores(Setup &setup) const { setup.confine(u, porosity); }

  const Field<Vector> u;
  const Field<Scalar> gas_density;

private:
  Property<Scalar> porosity, dilatation, given_dilatation, rho, mu_t;
};

} // namespace convecta
