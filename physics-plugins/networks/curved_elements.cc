// The elements whose cross section varies: cases 3, 4, 6 and 7 of Thornton et al.
#include "element.h"

#include <boost/math/special_functions/bessel.hpp>

namespace convecta {
namespace {

/// The radius changes evenly from node to node.
class RadialElement : public NetworkElement {
protected:
  explicit RadialElement(Setup &setup)
      : NetworkElement(setup),
        radii(setup.numbers("Radii", "m", "At the two nodes.", 2, required, positive)) {
    length = std::abs(radii[1] - radii[0]);
    setup.require(length != 0, "Radii", "These must differ.");
    read_source(setup);
  }

  Wide taper() const { return (Wide(radii[1]) - radii[0]) / length; }
  Wide radius(const Wide &x) const { return radii[0] + taper() * x; }

  /// For a cross section that grows as the radius, and no convection.
  Solutions logarithmic(const Wide &x) const {
    const Wide r = radius(x), t = taper();
    return {{1, log(r), -r * r / (4 * t * t * k)}, {0, t / r, -r / (2 * t * k)}};
  }

private:
  std::vector<double> radii;
};

class HollowCylinder : public RadialElement {
public:
  explicit HollowCylinder(Setup &setup)
      : RadialElement(setup),
        height(setup.number("Height", "m", "Along the axis.", required, positive)) {}

private:
  Wide area(const Wide &x) const override { return 2 * M_PI * height * radius(x); }
  Solutions solutions(const Span & /*span*/, const Wide &x) const override {
    return logarithmic(x);
  }

  double height;
};

CONVECTA_PLUGIN(HollowCylinder, "hollow cylinder",
                "An element of a thermal network: across the wall of a tube.");

class HollowSphere : public RadialElement {
public:
  explicit HollowSphere(Setup &setup) : RadialElement(setup) {}

private:
  Wide area(const Wide &x) const override { return 4 * M_PI * radius(x) * radius(x); }

  Solutions solutions(const Span & /*span*/, const Wide &x) const override {
    const Wide r = radius(x), t = taper();
    return {{1, 1 / r, -r * r / (6 * t * t * k)}, {0, -t / (r * r), -r / (3 * t * k)}};
  }
};

CONVECTA_PLUGIN(HollowSphere, "hollow sphere",
                "An element of a thermal network: across the wall of a sphere.");

/// I(z) exp(-z) for sign = -1, and K(z) exp(z) for sign = 1. From z = 60 on, Hankel's series has
/// all digits.
Wide scaled_bessel(int sign, int order, const Wide &z) {
  if (z < 60)
    return exp(sign * z) *
           (sign < 0 ? boost::math::cyl_bessel_i(order, z) : boost::math::cyl_bessel_k(order, z));
  Wide term = 1, sum = 1;
  for (int n = 1; n <= 110; ++n)
    sum += term *= sign * (4 * order * order - (2 * n - 1) * (2 * n - 1)) / (8 * n * z);
  const Wide &pi = boost::math::constants::pi<Wide>();
  return sum * sqrt((sign < 0 ? 1 / pi : pi) / (2 * z));
}

class ConicalShell : public RadialElement {
public:
  explicit ConicalShell(Setup &setup)
      : RadialElement(setup),
        t(setup.number("Thickness", "m", "Of the thin wall.", required, positive)) {
    length = std::hypot(length, setup.number("Height", "m", "Along the axis; 0 for a flat ring.",
                                             required, non_negative));
    read_convection(setup, 1 / t);
    read_surface_flux(setup, 1 / t);
  }

private:
  Wide area(const Wide &x) const override { return 2 * M_PI * t * radius(x); }

  Solutions solutions(const Span &span, const Wide &x) const override {
    if (span.H == 0)
      return logarithmic(x);
    const Wide m = sqrt(Wide(span.H) / k), along = taper() > 0 ? m : -m;
    const auto argument = [&](const Wide &place) { return m * radius(place) / abs(taper()); };
    const Wide z = argument(x), first = argument(span.start), last = argument(span.end);
    const Wide rising = exp(z - std::max(first, last)), falling = exp(std::min(first, last) - z);
    return {
        {rising * scaled_bessel(-1, 0, z), falling * scaled_bessel(1, 0, z), 1 / Wide(span.H)},
        {along * rising * scaled_bessel(-1, 1, z), -along * falling * scaled_bessel(1, 1, z), 0}};
  }

  double t;
};

CONVECTA_PLUGIN(ConicalShell, "conical shell",
                "An element of a thermal network: along a cone, or a ring fin.");

class SphericalShell : public NetworkElement {
public:
  explicit SphericalShell(Setup &setup)
      : NetworkElement(setup),
        a(setup.number("Radius", "m", "That of its middle.", required, positive)),
        t(setup.number("Thickness", "m", "Of the thin wall.", required, positive)),
        latitudes(setup.numbers("Latitudes", "degrees", "At the two nodes, short of the poles.", 2,
                                required, between(-90, 90))) {
    length = a * M_PI / 180 * std::abs(latitudes[1] - latitudes[0]);
    setup.require(length != 0 && std::abs(latitudes[0]) != 90 && std::abs(latitudes[1]) != 90,
                  "Latitudes", "These must differ, and neither may be a pole.");
    read_surface_flux(setup, 1 / t);
    read_source(setup);
  }

private:
  Wide turn() const { return (latitudes[1] > latitudes[0] ? 1 : -1) / Wide(a); }
  Wide latitude(const Wide &x) const { return latitudes[0] * M_PI / 180 + turn() * x; }
  Wide area(const Wide &x) const override { return 2 * M_PI * a * t * cos(latitude(x)); }

  Solutions solutions(const Span & /*span*/, const Wide &x) const override {
    const Wide s = sin(latitude(x)), c = cos(latitude(x));
    return {{1, log((1 + s) / c), log(c) / (turn() * turn() * k)},
            {0, turn() / c, -s / (c * turn() * k)}};
  }

  double a, t;
  std::vector<double> latitudes;
};

CONVECTA_PLUGIN(SphericalShell, "spherical shell",
                "An element of a thermal network: along the meridians of a sphere.");

} // namespace
} // namespace convecta
