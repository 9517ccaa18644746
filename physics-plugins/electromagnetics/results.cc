// Integrals of an electromagnetic field. In a plane case they are per unit of depth.
#include "potential.h"
#include "totals.h"

#include <convecta/postprocessor.h>

namespace convecta {
namespace {

double read_current(Setup &setup) {
  return setup.number("Current", "A", "That of the one source; if it is harmonic, its amplitude.",
                      required, positive);
}

class Losses : public Postprocessor {
public:
  explicit Losses(PostprocessorSetup &setup) : totals(setup), domain(setup.volume()) {}

  Real evaluate(Solution &solution) const override {
    return solution.integral(domain, [&](const Point &at) { return totals.joule_heat(at); });
  }

private:
  Totals totals;
  Domain domain;
};

CONVECTA_PLUGIN(Losses, "losses", "The Joule heat; in a harmonic field, its mean over a cycle.");

class Resistance : public Losses {
public:
  explicit Resistance(PostprocessorSetup &setup)
      : Losses(setup), mean_square(std::pow(read_current(setup), 2) /
                                   (setup.shared<Magnetics::Choices>().omega > 0 ? 2 : 1)) {}

  Real evaluate(Solution &solution) const override {
    return Losses::evaluate(solution) / mean_square;
  }

private:
  double mean_square;
};

CONVECTA_PLUGIN(Resistance, "resistance", "The losses over the mean square of the current.");

class Inductance : public Postprocessor {
public:
  explicit Inductance(PostprocessorSetup &setup)
      : A(setup), reluctivity(setup), current(read_current(setup)), domain(setup.volume()) {}

  Real evaluate(Solution &solution) const override {
    return solution.integral(domain, [&](const Point &at) {
      Real square;
      for (const Wave::Part part : A.parts())
        square += A[part].curl(at) * reluctivity(at, A[part].curl(at));
      return square / (current * current);
    });
  }

private:
  Magnetics A;
  Reluctivity reluctivity;
  double current;
  Domain domain;
};

CONVECTA_PLUGIN(Inductance, "inductance", "The integral of B . H over the square of the current.");

class MagneticForce : public Postprocessor {
public:
  explicit MagneticForce(PostprocessorSetup &setup)
      : totals(setup), reluctivity(setup), has_surface(setup.is_set("Boundaries")),
        domain(setup.volume_or_boundary()),
        e(setup.direction("Direction", "The component wanted.")) {}

  Real evaluate(Solution &solution) const override {
    return solution.integral(domain, [&](const Point &at) {
      if (!has_surface)
        return totals.lorentz_force(at) * e;
      return -(reluctivity.traction(at, totals.flux_density(at)) * e);
    });
  }

private:
  Totals totals;
  Reluctivity reluctivity;
  bool has_surface;
  Domain domain;
  Coordinates e;
};

CONVECTA_PLUGIN(MagneticForce, "magnetic force",
                "J x B on the Regions. With Boundaries, the whole force on what those enclose, "
                "seen from the Regions of air.");

} // namespace
} // namespace convecta
