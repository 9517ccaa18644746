// A uniform force G e, which stands for the mean gradient of the pressure. Its size is the unknown
// that gives the flow rate:  integral( u . e ) = Q L,  with the period L along e.
#include <convecta/physics.h>

namespace convecta {
namespace {

class PeriodicDrive : public Physics {
public:
  explicit PeriodicDrive(Setup &setup)
      : u(setup.field<Vector>("velocity")), G(setup.global_unknown("driving gradient", "Pa/m")),
        e(setup.direction("Direction",
                          "That of the flow, from one periodic boundary to the other.")),
        U(setup.coefficient("Mean velocity", "m/s", "Over the volume.", 0)),
        Q(setup.coefficient("Flow rate", "m^3/s", "In place of Mean velocity.", 0)),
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

private:
  /// A specimen has no volume, and no periods.
  double period(const Point &at) const {
    constexpr double angle_tolerance = 1e-6;
    for (const Coordinates &shift : at.periods())
      if (cross_product_3d(shift, e).norm() < angle_tolerance * shift.norm())
        return shift.norm();
    if (std::isfinite(at.value(volume)) && !Q.is_zero())
      object(
          "A Flow rate needs a periodic condition that joins two boundaries along this direction.");
    return 0;
  }

  Field<Vector> u;
  Field<Scalar> G;
  Coordinates e;
  Coefficient<Scalar> U, Q;
  VolumeIntegral volume;
  std::function<void(const std::string &)> object;
};

CONVECTA_PLUGIN(PeriodicDrive, "periodic drive",
                "The pressure gradient that drives a periodic flow at a given flow rate.");

} // namespace
} // namespace convecta
