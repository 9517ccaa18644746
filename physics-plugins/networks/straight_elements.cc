// The elements of constant cross section: cases 1, 2, 5 and 8 of Thornton et al.
#include "element.h"

namespace convecta {
namespace {

class StraightElement : public NetworkElement {
protected:
  explicit StraightElement(Setup &setup, const char *extent = "Length") : NetworkElement(setup) {
    length = setup.number(extent, "m", "From node to node.", required, positive);
  }

  void read_section(Setup &setup) {
    A = setup.number("Area", "m^2", "Of the cross section.", required, positive);
  }

  void read_side(Setup &setup) {
    const bool is_needed = setup.is_set("Coefficient") || setup.is_set("Surface flux");
    const double perimeter = setup.number("Perimeter", "m", "It is required for loads on the side.",
                                          is_needed ? Default(required) : Default(0), non_negative);
    read_convection(setup, perimeter / A);
    read_surface_flux(setup, perimeter / A);
  }

  double A = 0;

private:
  Wide area(const Wide & /*x*/) const override { return A; }

  /// Each exponential is 1 at the end of the span where it is largest.
  Solutions solutions(const Span &span, const Wide &x) const override {
    const Wide s = x - span.start, L = Wide(span.end) - span.start;
    const Wide alpha = W * L < 1e-17 * k * A ? 0 : Wide(W) / k / A / 2;
    if (span.H == 0 && alpha == 0)
      return {{1, s, -s * s / k / 2}, {0, 1, -s / k}};
    const Wide rise = alpha + sqrt(alpha * alpha + Wide(span.H) / k),
               fall = Wide(span.H) / k / rise;
    const Wide f1 = exp(-fall * s), f2 = exp(rise * (s - L));
    if (span.H == 0)
      return {{f1, f2, s * A / W}, {0, rise * f2, Wide(A) / W}};
    return {{f1, f2, 1 / Wide(span.H)}, {-fall * f1, rise * f2, 0}};
  }
};

class Rod : public StraightElement {
public:
  explicit Rod(Setup &setup) : StraightElement(setup) {
    read_section(setup);
    read_side(setup);
    read_source(setup);
  }
};

CONVECTA_PLUGIN(Rod, "rod", "An element of a thermal network: a rod or fin.");

class Slab : public StraightElement {
public:
  explicit Slab(Setup &setup) : StraightElement(setup, "Thickness") {
    read_section(setup);
    read_source(setup);
  }
};

CONVECTA_PLUGIN(Slab, "slab", "An element of a thermal network: across a plane wall.");

class CylindricalShell : public StraightElement {
public:
  explicit CylindricalShell(Setup &setup) : StraightElement(setup) {
    const double t = setup.number("Thickness", "m", "Of the thin wall.", required, positive);
    A = 2 * M_PI * t * setup.number("Radius", "m", "That of its middle.", required, positive);
    read_convection(setup, 1 / t);
    read_surface_flux(setup, 1 / t);
    read_source(setup);
  }
};

CONVECTA_PLUGIN(CylindricalShell, "cylindrical shell",
                "An element of a thermal network: along the wall of a tube.");

class FlowPassage : public StraightElement {
public:
  explicit FlowPassage(Setup &setup) : StraightElement(setup) {
    read_section(setup);
    W = setup.number("Mass flow", "kg/s", "From the first node to the second.", required,
                     non_negative);
    W *= setup.number("Specific heat", "J/(kg K)", "Of the fluid.", required, positive);
    read_side(setup);
    read_source(setup);
  }
};

CONVECTA_PLUGIN(FlowPassage, "flow passage",
                "An element of a thermal network: a channel with a flow.");

} // namespace
} // namespace convecta
