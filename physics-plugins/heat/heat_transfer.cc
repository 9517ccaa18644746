// The energy equation (Reddy and Gartling 5.2):
//   rho c (dT/dt + u . grad T) - div(k grad T) = Q.
//
// A discrete velocity is not quite free of divergence. Adding  theta rho c (T - T0) div u,  which
// vanishes for the exact one, conserves heat for theta = 1 and the integral of T^2 for theta = 1/2.
// T0 is a typical temperature, so that nothing depends on the zero of the temperature scale. Where
// the density varies, the Dilatation that this calls for is taken from div u.
//
// The primal-mixed elements of Mijuca et al. have the heat flux q as a continuous unknown too, with
// the equation  q / k + grad T = 0.
#include <convecta/common_entries.h>
#include <convecta/physics.h>
#include <convecta/upwinding.h>

namespace convecta {
namespace {

class HeatTransfer : public Physics {
public:
  explicit HeatTransfer(Setup &setup)
      : T(setup.unknown<Scalar>("temperature", "K")), u(setup.optional_field<Vector>("velocity")),
        k(setup.property<Tensor>("Conductivity", "W/(m K)", "Heat flux per temperature gradient.",
                                 non_negative)),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        c(setup.property("Specific heat", "J/(kg K)", "Heat per mass and degree.", non_negative)),
        dilatation(setup.property("Dilatation")), eddy_viscosity(setup.property("Eddy viscosity")),
        Q(setup.coefficient("Heat source", "W/m^3", "Heat released per volume.", 0)),
        is_upwinded(setup.flag("SUPG", "Streamline upwinding, for coarse meshes.", false)) {
    theta = entries::advection_form(setup, "conservative");
    if (is_upwinded)
      setup.use_laplacians();
    const std::string element = setup.choice("Element",
                                             "With the heat flux as an unknown too, of one degree "
                                             "more, or with just that degree's bubbles.",
                                             {"plain", "primal mixed", "primal mixed bubble"});
    if (const auto options = entries::primal_mixed_flux(element))
      q = setup.flux_unknown<Vector>("heat flux", "W/m^2", T, -1, *options);
  }

  void cell(const Point &at, Residual &r) const override {
    if (q) {
      Tensor conductivity = k(at);
      if (conductivity[2][2] == 0)
        conductivity[2][2] = conductivity[0][0];
      r.gradient(T) -= at.value(*q);
      r.value(*q) -= invert(conductivity) * at.value(*q) + at.gradient(T);
    } else {
      r.gradient(T) += k(at) * at.gradient(T);
    }
    r.value(T) -= Q(at);
    if (at.has(u) || at.is_transient())
      r.value(T) += rho(at) * c(at) *
                    (at.rate(T) + at.lagged(at.value(u)) * at.gradient(T) +
                     theta * (at.value(T) - at.typical(T)) *
                         at.lagged(dilatation.exists(at) ? at.divergence(u) - dilatation(at)
                                                         : at.divergence(u)));
  }

  /// The residual takes k as isotropic, and leaves out its gradient. With an eddy viscosity that
  /// would be far off, so it is just the material derivative.
  void stabilize(const Point &at, Residual &r) const override {
    if (!is_upwinded || !at.has(u))
      return;
    const Real k_mean = (k(at)[0][0] + k(at)[1][1]) / 2;
    const Real residual = eddy_viscosity.exists(at)
                              ? rho(at) * c(at) * (at.rate(T) + at.value(u) * at.gradient(T))
                              : r.value(T) - k_mean * at.laplacian(T);
    r.gradient(T) +=
        residual *
        at.lagged(upwind_shift(
            at, at.value(u),
            (k_mean / c(at) + (eddy_viscosity.exists(at) ? eddy_viscosity(at) : 0)) / rho(at)));
  }

private:
  Field<Scalar> T;
  Field<Vector> u;
  std::optional<Field<Vector>> q;
  Property<Tensor> k;
  Property<Scalar> rho, c, dilatation, eddy_viscosity;
  Coefficient<Scalar> Q;
  bool is_upwinded;
  double theta;
};

CONVECTA_PLUGIN(HeatTransfer, "heat transfer",
                "Conduction of heat, and advection where there is flow.");

} // namespace
} // namespace convecta
