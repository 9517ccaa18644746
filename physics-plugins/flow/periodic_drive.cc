// A uniform force G e, which stands for the mean gradient of the pressure. Its size is the unknown
// that gives the flow rate:  integral( u . e ) = Q L,  with the period L along e.
#include <convecta/advanced/inspector.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class PeriodicDrive : public Physics, public Inspector {
public:
  explicit PeriodicDrive(Setup &setup)
      : u(setup.field<Vector>("velocity")), G(setup.global_unknown("driving gradient", "Pa/m")),
        e(setup.direction("Direction",
                          "That of the flow, from one periodic boundary to the other.")),
        U(setup.coefficient("Mean velocity", "m/s", "Over the volume.", 0)),
        Q(setup.coefficient("Flow rate", "m^3/s", "In place of Mean velocity.", 0)),
        is_axisymmetric(setup.is_axisymmetric()),
        volume(setup.volume_integral([](const Coordinates & /*place*/) { return 1.0; })),
        object(setup.objection("Direction")) {
    setup.require((U.is_zero() || Q.is_zero()) &&
                      (setup.is_set("Mean velocity") || setup.is_set("Flow rate")),
                  "Flow rate", "Give either Mean velocity or Flow rate.");
  }

  void cell(const Point &at, Residual &r) const override {
    r.value(u) -= at.value(G) * Vector(e);
    r.value(G) -= at.value(u) * e - U(at) - Q(at) * period(at) / at.value(volume);
  }

  std::string inspect(Solution &solution, Domain own) const override {
    const auto is_fluid = [&](const Point &at) { return at.has(u) ? 1.0 : 0.0; };
    if (solution.integral({}, is_fluid) > (1 + 1e-9) * solution.integral(own, is_fluid) &&
        !Q.is_zero())
      return "The Flow rate is the flux through the periodic pair only if these Regions are a "
             "whole "
             "channel, and there is fluid outside them.";
    return "";
  }

private:
  /// A specimen has no volume, and no periods.
  double period(const Point &at) const {
    constexpr double angle_tolerance = 1e-6;
    bool has_period_along = false;
    for (const Coordinates &shift : at.periods()) {
      if (cross_product_3d(shift, e).norm() < angle_tolerance * shift.norm())
        return shift.norm();
      has_period_along |= std::abs(shift * e) > angle_tolerance * shift.norm();
    }
    // Around the axis a flow needs no periodic pair.
    has_period_along |= is_axisymmetric && e[2] != 0;
    if (std::isfinite(at.value(volume)) && (!Q.is_zero() || !has_period_along))
      object("This needs a periodic condition that joins two boundaries along this direction.");
    return 0;
  }

  Field<Vector> u;
  Field<Scalar> G;
  Coordinates e;
  Coefficient<Scalar> U, Q;
  bool is_axisymmetric;
  VolumeIntegral volume;
  std::function<void(const std::string &)> object;
};

CONVECTA_PLUGIN(PeriodicDrive, "periodic drive",
                "The pressure gradient that drives a periodic flow at a given flow rate.");

} // namespace
} // namespace convecta
