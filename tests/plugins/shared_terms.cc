// Plugins that no built-in one knows, and which read or add to the terms of all.
#include <convecta/carrier.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

/// A further viscosity and a further conductivity.
class Thickener : public Physics {
public:
  explicit Thickener(Setup &setup)
      : u(setup.optional_field<Vector>("velocity")), T(setup.optional_field<Scalar>("temperature")),
        mu(setup.coefficient("Viscosity", "Pa s", "It is added.", 0)),
        k(setup.coefficient("Conductivity", "W/(m K)", "It is added.", 0)) {
    setup.define("Total heat flux", "W/m^2", "Along x.",
                 [this](const Point &at) { return at.total_flux(T)[0]; });
    setup.define("Total storage", "W/m^3", "Of heat.",
                 [this](const Point &at) { return at.total_storage(T); });
    setup.define("Total source", "W/m^3", "Of heat.",
                 [this](const Point &at) { return at.total_source(T); });
  }

  void cell(const Point &at, Residual &r) const override {
    r.gradient(u) += 2 * mu(at) * at.symmetric_gradient(u);
    r.gradient(T) += k(at) * at.gradient(T);
  }

private:
  Field<Vector> u;
  Field<Scalar> T;
  Coefficient<Scalar> mu, k;
};

CONVECTA_PLUGIN(Thickener, "thickener", "Adds to two fluxes.");

/// d(a^3)/dt + u . grad a - div(D grad a) = S
class Cubic : public Physics {
public:
  explicit Cubic(Setup &setup)
      : a(setup.unknown<Scalar>("a", "")), carrier(setup),
        D(setup.coefficient("Diffusivity", "m^2/s", "D.")),
        S(setup.coefficient("Source", "", "S.")) {
    setup.upwind(a, [this](const Point &at) { return carrier.upwind_shift(at, D(at)); });
    setup.conserve(a, [this](const Point &at) { return pow(at.value(a), 3); });
  }

  void cell(const Point &at, Residual &r) const override {
    r.value(a) += at.rate_of([&] { return pow(at.value(a), 3); });
    r.value(a) += carrier.flux(at) * at.gradient(a) - S(at);
    r.gradient(a) += D(at) * at.gradient(a);
  }

private:
  Field<Scalar> a;
  Carrier carrier;
  Coefficient<Scalar> D, S;
};

CONVECTA_PLUGIN(Cubic, "cubic", "A transport equation with nonlinear storage.");

} // namespace
} // namespace convecta
