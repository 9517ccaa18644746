// The function psi whose contours a plane flux F follows, and whose differences are the flow
// between them:
//   grad psi = (-F_y, F_x),   or in an axisymmetric case, per radian,   grad psi = r (F_y, -F_x).
// It is the least-squares solution, which is exact where F has no divergence.
#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/inspector.h>
#include <convecta/carrier.h>
#include <convecta/heat_capacity.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

/// The misfit of the gradient, over the flux, beyond which the contours are not its lines.
constexpr double most_misfit = 0.3;

/// The integral of the misfit is zero, but for quadrature, unless the function would have to differ
/// between two periodic boundaries. Then it is a good share of the whole misfit.
constexpr double least_misfit = 1e-3, most_net_share = 0.2;

class FluxFunction : public Physics, public Inspector {
public:
  FluxFunction(Setup &setup, const std::string &name, const std::string &unit)
      : carrier(setup), psi(setup.unknown<Scalar>(name, unit, options())),
        is_axisymmetric(setup.is_axisymmetric()) {
    if (setup.dimension() == 3)
      setup.reject("Model", refusal("stream or heat function", "3D"));
    setup.use_dependent_terms();
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const final {}

  void dependent_terms(const Point &at, Residual &r) const final { r.gradient(psi) += misfit(at); }

  std::string inspect(Solution &solution, Domain own) const final {
    const auto integral = [&](const Solution::Quantity &quantity) {
      return solution.integral(own, quantity).value();
    };
    const double size = integral(
        [&](const Point &at) { return norm(wanted_gradient(at)) + radius(at) * noise(at); });
    const double gross = integral([&](const Point &at) { return norm(misfit(at)); });
    const auto net = [&](unsigned i) {
      return integral([&](const Point &at) { return misfit(at)[i]; });
    };
    if (gross > least_misfit * size && solution.is_periodic()) {
      const double along_x = net(0), along_y = net(1);
      if (std::hypot(along_x, along_y) > most_net_share * gross)
        return on_periodic_flux();
    }
    if (gross > most_misfit * size)
      return "The contours do not follow the flux. It has sources, or leaves a hole of the mesh.";
    return "";
  }

protected:
  Carrier carrier;

private:
  static FieldOptions options() {
    FieldOptions result;
    result.gauge = Gauge::zero_at_corner;
    result.evolves = false;
    return result;
  }

  Real radius(const Point &at) const { return is_axisymmetric ? at.position()[0] : 1; }

  Vector wanted_gradient(const Point &at) const {
    Vector F = flux(at);
    F *= is_axisymmetric ? -radius(at) : 1;
    return Vector({-F[1], F[0], 0});
  }

  Vector misfit(const Point &at) const {
    const Vector wanted = wanted_gradient(at);
    return at.gradient(psi) - wanted;
  }

  virtual Vector flux(const Point &at) const = 0;

  /// A flux that round-off does not come near.
  virtual Real noise(const Point &at) const = 0;

  virtual std::string on_periodic_flux() const = 0;

  Field<Scalar> psi;
  bool is_axisymmetric;
};

/// Where the density varies, the flux is that of mass.
class StreamFunction : public FluxFunction {
public:
  explicit StreamFunction(Setup &setup)
      : FluxFunction(setup, "stream function", "m^2/s"), u(setup.field<Vector>("velocity")),
        p(setup.optional_field<Scalar>("pressure")), mu(setup.property("Viscosity")) {}

private:
  Vector flux(const Point &at) const override {
    return carrier.is_gas(at) ? at.value(carrier.gas_density) * at.value(u) : at.value(u);
  }

  Real noise(const Point &at) const override {
    return mu.exists(at) && mu(at) > 0 ? 1e-9 * abs(at.value(p)) * at.cell_size() / mu(at) : 0;
  }

  std::string on_periodic_flux() const override {
    return "A net flow passes between two periodic boundaries, but this function is the same on "
           "both. Its contours "
           "are the streamlines of the flow less its mean.";
  }

  Field<Vector> u;
  Field<Scalar> p;
  Property<Scalar> mu;
};

CONVECTA_PLUGIN(StreamFunction, "stream function",
                "The field whose contours are the streamlines. It is 0 in the lower left corner.");

class HeatFunction : public FluxFunction {
public:
  explicit HeatFunction(Setup &setup)
      : FluxFunction(setup, "heat function", "W/m"), T(setup.field<Scalar>("temperature")),
        k(setup.property<Tensor>("Conductivity")), H(setup.sum(sum_names::carried_enthalpy)),
        capacity(setup),
        T0(setup.number("Reference temperature", "K", "At which the flow carries no heat.", 0)),
        objection(setup.objection("Model")) {}

private:
  Vector flux(const Point &at) const override {
    const Vector conducted = at.total_flux(T);
    return carrier.flows(at) ? conducted + carried_heat(at) * carrier.flux(at) : conducted;
  }

  /// Where a property has no value as far as the reference temperature, the present capacity
  /// serves.
  Real carried_heat(const Point &at) const {
    const Real linear = capacity.carried(at) * (at.value(T) - T0);
    if (!capacity.is_stated(at))
      return linear;
    const Real present = H(at);
    const auto reference = at.suppose_value(T, T0);
    return isfinite(present - H(at)) ? present - H(at) : linear;
  }

  Real noise(const Point &at) const override {
    return k.exists(at) ? 1e-7 * k(at)[0][0] * abs(at.value(T)) / at.cell_size() : 0;
  }

  std::string on_periodic_flux() const override {
    objection(refusal("heat function", "heat flow past a periodic pair"));
    return "";
  }

  Field<Scalar> T;
  Property<Tensor> k;
  Property<Scalar> H;
  HeatCapacity capacity;
  double T0;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(HeatFunction, "heat function",
                "The field whose contours heat follows in a steady case without sources.");

} // namespace
} // namespace convecta
