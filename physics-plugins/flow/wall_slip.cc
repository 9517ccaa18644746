// No flow through a wall, and along it the friction that a SlipLaw calls for. That balances the
// stress of all plugins, since it is the boundary term of the weak form.
//
// A law that sticks, or nearly so, has a friction with a steep or flat graph. As for a viscosity
// (viscous_stress.h), a Newton step follows the secant to the stress that the last one predicted.
#include <convecta/boundary_condition.h>
#include <convecta/slip_law.h>

namespace convecta {
namespace {

/// Slip lengths in cells: that of a fluid which sticks, and that of the first step from rest.
constexpr double sticking_length = 1e-8, first_length = 1e-2;

class WallSlip : public BoundaryCondition {
public:
  explicit WallSlip(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), T(setup.optional_field<Scalar>("temperature")),
        law(setup.nested_law<SlipLaw>("Law", R"(A slip law, such as "navier" or "threshold".)",
                                      SlipLaw::kind)),
        wall_velocity(setup.coefficient<Vector>("Wall velocity", "m/s", "Along the wall.", 0)),
        heating(setup.coefficient("Heating", "",
                                  "The share of the friction's work that heats the fluid.", 0,
                                  between(0, 1))),
        viscosity(setup), prediction(setup.prediction()), object(setup.objection("Law")) {
    setup.tag_faces(plugin_tags::impermeable);
    setup.require(heating.is_zero() || setup.has_field("temperature"), "Heating",
                  "This needs heat transfer.");
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_normal_flow(u);
  }

  void face(const Point &at, Residual &r) const override {
    Vector slip = at.value(u) - wall_velocity(at);
    slip -= (slip * at.normal()) * at.normal();
    if (law->speed(at, 1) < 0)
      object("It gives a speed against the stress. A coefficient is negative somewhere.");
    Tensor traction;
    traction[0] = friction(at, slip) * slip;
    const Vector predicted = at.predict(prediction, traction)[0];
    r.value(u) += predicted;
    if (!heating.is_zero())
      r.value(T) -= heating(at) * (predicted * slip);
  }

private:
  /// The law at a point, with the creep that makes it one to one.
  struct Graph {
    Real speed(const Real &stress) const { return max(law.speed(at, stress), creep * stress); }

    double slope(double stress) const {
      return (speed(Real(stress, Real::Lanes{1})) - speed(stress)).derivatives()[0];
    }

    /// Newton's method in the logarithms, within a bracket.
    double stress(double wanted) const {
      constexpr unsigned most_steps = 200;
      double high = std::log(wanted / creep), low = -HUGE_VAL, x = high;
      for (unsigned i = 0; i < most_steps; ++i) {
        const double tau = std::exp(x), found = speed(tau).value();
        const double excess = std::log(found / wanted);
        (excess > 0 ? high : low) = x;
        if (!(std::abs(excess) > 1e-12) || high - low < 1e-14 * (1 + std::abs(x)))
          break;
        x -= excess * found / (tau * slope(tau));
        if (!(x > low && x < high))
          x = std::isfinite(low) ? (low + high) / 2 : high - 1;
      }
      return std::exp(x);
    }

    const SlipLaw &law;
    const Point &at;
    double creep;
  };

  /// The stress over the speed.
  Real friction(const Point &at, const Vector &slip) const {
    const std::optional<double> rate = at.typical_slope(u);
    const double fluidity = at.cell_size() / viscosity(at, rate.value_or(1)).value();
    if (!rate)
      return 1 / (first_length * fluidity);
    const Graph graph = {*law, at, sticking_length * fluidity};
    const Real speed = sqrt(slip * slip + std::pow(1e-15 * *rate * at.cell_size(), 2));
    const double tau = graph.stress(speed.value()), tangent = 1 / graph.slope(tau);

    double secant = tangent;
    if (const dealii::Tensor<2, 3> *predicted = at.predicted(prediction)) {
      const double target = ((*predicted)[0] * slip / speed).value();
      const double reached =
          target == 0 ? 0 : std::copysign(graph.speed(std::abs(target)).value(), target);
      if (const double slope = (tau - target) / (speed.value() - reached);
          std::abs(tau - target) > 1e-9 * tau && slope > 0 && std::isfinite(slope))
        secant = slope;
    }
    const Real on_graph = graph.speed(tau);
    return (tau + secant * (speed - frozen(speed)) - tangent * (on_graph - frozen(on_graph))) /
           speed;
  }

  Field<Vector> u;
  Field<Scalar> T;
  const SlipLaw *law;
  Coefficient<Vector> wall_velocity;
  Coefficient<Scalar> heating;
  ShearViscosity viscosity;
  Prediction prediction;
  std::function<void(const std::string &)> object;
};

CONVECTA_PLUGIN(WallSlip, "wall slip",
                "A flat or curved wall along which the fluid slides by a slip law.");

} // namespace
} // namespace convecta
