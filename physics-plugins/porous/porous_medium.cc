// The drag of a solid matrix on the flow through it, and its share in heat transfer (Reddy and
// Gartling 5.5):  f = -(mu K^-1 + rho C |u| / sqrt(K)) u.
// A viscosity law is taken at the shear rate in the pores, a |u| / sqrt(K porosity), and so is the
// steady shear stress of a polymer. Fluid and matrix have one temperature, and their capacities and
// conductivities are averaged by volume.
#include <convecta/extra_stress.h>
#include <convecta/heat_capacity.h>
#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

class PorousMedium : public Physics {
public:
  explicit PorousMedium(Setup &setup)
      : u(setup.field<Vector>("velocity")), T(setup.optional_field<Scalar>("temperature")),
        K(setup.property<Tensor>("Permeability", "m^2", "Of the matrix.", positive)),
        k(setup.property<Tensor>("Conductivity")),
        matrix_k(setup.property<Tensor>("Matrix conductivity", "W/(m K)",
                                        "If it is not the fluid's.", non_negative)),
        matrix_capacity(setup.property("Matrix heat capacity", "J/(m^3 K)",
                                       "Of the solid alone, if it is not the fluid's.",
                                       non_negative)),
        porosity(setup.property("Porosity")), mu(setup.property("Viscosity")),
        gamma(setup.property("Shear rate")), rho(setup.property("Density")),
        c(setup.property("Specific heat")),
        C(setup.coefficient("Forchheimer coefficient", "", "Of the quadratic drag.", 0,
                            non_negative)),
        a(setup.number("Pore shear factor", "", "The shear rate over |u| / sqrt(K porosity).", 1,
                       positive)),
        dim(setup.dimension()), extras(setup.peers<ExtraStress>()), capacity(setup) {
    const bool is_darcy = setup.choice("Law", "Darcy's has no viscous stress, so its walls slip.",
                                       {"brinkman", "darcy"}) == "darcy";
    if (is_darcy && setup.is_set("Viscosity ratio"))
      setup.reject("Viscosity ratio", "This needs Law = brinkman.");
    setup.define("Viscous stress share", "", "The factor on the fluid's viscous stress.",
                 is_darcy
                     ? Coefficient<Scalar>()
                     : setup.coefficient("Viscosity ratio", "",
                                         "Brinkman's viscosity over the fluid's.", 1, positive));
    setup.add_to_sum(sum_names::dissipation,
                     [this](const Point &at) { return drag(at) * at.value(u); });
    setup.add_to_sum(sum_names::added_heat_capacity,
                     [this](const Point &at) { return added_capacity(at); });
  }

  void cell(const Point &at, Residual &r) const override {
    r.value(u) += drag(at);
    if (at.has(T) && matrix_k.exists(at))
      r.gradient(T) += (1 - porosity(at)) * ((matrix_k(at) - k(at)) * at.gradient(T));
    if (at.has(T) && !capacity.is_stated(at))
      r.value(T) += added_capacity(at) * at.rate(T);
  }

private:
  Real added_capacity(const Point &at) const {
    return matrix_capacity.exists(at) ? (1 - porosity(at)) * (matrix_capacity(at) - rho(at) * c(at))
                                      : 0;
  }

  Vector drag(const Point &at) const {
    Tensor permeability = K(at);
    const Real mean =
        dim == 2 ? (permeability[0][0] + permeability[1][1]) / 2 : trace(permeability) / 3;
    if (permeability[2][2] == 0)
      permeability[2][2] = mean;
    const Vector &velocity = at.value(u);
    Vector force = pore_viscosity(at, mean) * (invert(permeability) * velocity);
    if (!C.is_zero())
      force += rho(at) * C(at) / sqrt(mean) * at.lagged(norm(velocity)) * velocity;
    return force;
  }

  /// Before there is any flow, any rate serves.
  Real pore_rate(const Point &at, const Real &permeability, const Real &share) const {
    const std::optional<double> slope = at.typical_slope(u);
    const Real square = a * a * (at.value(u) * at.value(u)) / (permeability * share);
    return slope ? sqrt(square + std::pow(1e-9 * *slope, 2)) : Real(1);
  }

  Real pore_viscosity(const Point &at, const Real &permeability) const {
    Real viscosity = mu.depends_on(at, gamma) && at.typical_slope(u)
                         ? mu.given(at, gamma, pore_rate(at, permeability, porosity(at)))
                         : mu(at);
    extras.for_each(at, [&](const ExtraStress &extra) {
      Tensor shear;
      shear[0][1] = pore_rate(at, permeability, porosity.exists(at) ? porosity(at) : 1);
      viscosity += extra.developed_stress(at, shear)[0][1] / shear[0][1];
    });
    return viscosity;
  }

  Field<Vector> u;
  Field<Scalar> T;
  Property<Tensor> K, k, matrix_k;
  Property<Scalar> matrix_capacity, porosity, mu, gamma, rho, c;
  Coefficient<Scalar> C;
  double a;
  unsigned dim;
  Peers<ExtraStress> extras;
  HeatCapacity capacity;
};

CONVECTA_PLUGIN(PorousMedium, "porous medium",
                "A solid matrix in a flow: the laws of Darcy, Brinkman and Forchheimer.");

} // namespace
} // namespace convecta
