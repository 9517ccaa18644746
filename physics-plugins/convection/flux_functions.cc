// The function psi whose contours a plane flux F follows, and whose differences are the flow
// between them:
//   grad psi = (-F_y, F_x),   or in an axisymmetric case, per radian,   grad psi = r (F_y, -F_x).
// It is the least-squares solution, which is exact where F has no divergence.
#include <convecta/physics.h>

namespace convecta {
namespace {

class FluxFunction : public Physics {
public:
  FluxFunction(Setup &setup, const std::string &name, const std::string &unit)
      : psi(setup.unknown<Scalar>(name, unit, options())),
        is_axisymmetric(setup.is_axisymmetric()) {
    if (setup.dimension() == 3)
      setup.reject("Model", "This exists only in plane and axisymmetric cases.");
  }

  void cell(const Point &at, Residual &r) const final {
    const Vector F = flux(at) * (is_axisymmetric ? -at.position()[0] : Real(1));
    r.gradient(psi) += at.gradient(psi) - Vector({-F[1], F[0], 0});
  }

private:
  static FieldOptions options() {
    FieldOptions result;
    result.gauge = Gauge::zero_at_corner;
    result.evolves = false;
    return result;
  }

  virtual Vector flux(const Point &at) const = 0;

  Field<Scalar> psi;
  bool is_axisymmetric;
};

class StreamFunction : public FluxFunction {
public:
  explicit StreamFunction(Setup &setup)
      : FluxFunction(setup, "stream function", "m^2/s"), u(setup.field<Vector>("velocity")) {}

private:
  Vector flux(const Point &at) const override { return at.value(u); }

  Field<Vector> u;
};

CONVECTA_PLUGIN(StreamFunction, "stream function",
                "The field whose contours are the streamlines. It is 0 in the lower left corner.");

class HeatFunction : public FluxFunction {
public:
  explicit HeatFunction(Setup &setup)
      : FluxFunction(setup, "heat function", "W/m"), T(setup.field<Scalar>("temperature")),
        u(setup.optional_field<Vector>("velocity")), k(setup.property<Tensor>("Conductivity")),
        rho(setup.property("Density")), c(setup.property("Specific heat")),
        T0(setup.number("Reference temperature", "K", "At which the flow carries no heat.", 0)) {}

private:
  Vector flux(const Point &at) const override {
    const Vector conducted = -(k(at) * at.gradient(T));
    return at.has(u) ? conducted + rho(at) * c(at) * (at.value(T) - T0) * at.value(u) : conducted;
  }

  Field<Scalar> T;
  Field<Vector> u;
  Property<Tensor> k;
  Property<Scalar> rho, c;
  double T0;
};

CONVECTA_PLUGIN(HeatFunction, "heat function",
                "The field whose contours heat follows in a steady case without sources.");

} // namespace
} // namespace convecta
