// Ampere's law without the displacement current (Reddy and Gartling 7.5):  curl H = J,  B = curl A.
// J is the sum over all plugins that carry a current.
//
// In 3D that leaves A open by a gradient. Edge elements get a trace of A itself in the equation,
// which settles that and leaves B as it is. Nodal ones get the penalty  nu div A div v.
#include "potential.h"
#include "totals.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

/// Relative to the curl term of one cell. B is off by about this times the square of the cells
/// across.
constexpr double gauge_weight = 1e-10;

Magnetics add_magnetics(Setup &setup) {
  Magnetics::Choices own = {
      true,
      2 * M_PI *
          setup.number("Frequency", "Hz", "If it is not zero, the field is harmonic.", 0,
                       non_negative),
      setup.choice("Element", "In 3D. Nodal ones need one permeability throughout.",
                   {"edge", "nodal"}) == "nodal"};
  auto &choices = setup.shared<Magnetics::Choices>();
  if (std::exchange(choices, own).exist)
    setup.reject("Model", "A case can have one magnetic field.");
  FieldOptions options;
  options.at_boundaries = Unlisted::refused;
  options.gauge =
      setup.dimension() == 2 && !setup.is_axisymmetric() ? Gauge::zero_mean : Gauge::none;
  options.evolves = own.omega == 0 || !setup.is_transient();
  return Magnetics(setup, &options);
}

/// Of a direct vector, or of a harmonic one. The tip of that runs round an ellipse, whose longer
/// half axis is then the amplitude.
Real greatest_square(const Wave &wave) {
  const Vector &a = wave.parts[Wave::real], &b = wave.parts[Wave::imaginary];
  return wave.parts[Wave::direct].norm_square() + (a * a + b * b) / 2 +
         sqrt(pow((a * a - b * b) / 2, 2) + pow(a * b, 2));
}

class MagneticField : public Physics, public FluxSource {
public:
  explicit MagneticField(Setup &setup)
      : A(add_magnetics(setup)), totals(setup),
        mu(setup.property("Relative permeability", "",
                          "If it is not 1. It may depend on flux_density.", positive)),
        H(setup.property("Field strength", "A/m",
                         "In place of that, a B-H curve: H as a function of flux_density.",
                         non_negative)),
        size(setup.property("Flux density")), nu(setup.property("Reluctivity")),
        poor_element(setup.objection("Element")) {
    totals.show(setup, A.omega > 0);
    setup.show("Flux density", "T", "Its magnitude, or if it is harmonic the greatest in a cycle.",
               [this](const Point &at) { return sqrt(1e-24 + greatest_square(flux_density(at))); });
    setup.define("Reluctivity", "m/H", "H over B.", [this](const Point &at) {
      return H.exists(at) ? H(at) / size(at)
                          : 1 / (vacuum_permeability * (mu.exists(at) ? mu(at) : 1));
    });
  }

  void cell(const Point &at, Residual &r) const override {
    const Wave J = totals.current_density(at);
    for (const Wave::Part part : A.parts()) {
      const Potential &own = A[part];
      own.add_curl(at, nu(at) * own.curl(at), r);
      own.add_value(at, -J.parts[part], r);
      if (own.form == Potential::Form::edge)
        own.add_value(at, gauge_weight * nu(at) / (at.cell_size() * at.cell_size()) * own.value(at),
                      r);
      if (own.form == Potential::Form::nodal) {
        if (H.exists(at) || (mu.exists(at) && mu(at) != 1))
          poor_element(refusal("nodal magnetic elements", "permeability"));
        r.gradient(own.vector) += isotropic(nu(at) * at.divergence(own.vector));
      }
    }
  }

  Wave flux_density(const Point &at) const override {
    Wave B;
    for (const Wave::Part part : A.parts())
      B.parts[part] = A[part].curl(at);
    return B;
  }

private:
  Magnetics A;
  Totals totals;
  Property<Scalar> mu, H, size, nu;
  std::function<void(const std::string &)> poor_element;
};

CONVECTA_PLUGIN(MagneticField, "magnetic field",
                "The static, transient or harmonic field of all currents and magnets.");

/// H = nu (B - B_r)
class PermanentMagnet : public Physics {
public:
  explicit PermanentMagnet(Setup &setup)
      : A(setup),
        remanence(setup.coefficient<Vector>("Remanence", "T", "The flux density at H = 0.")),
        nu(setup.property("Reluctivity")) {
    if (A.omega > 0)
      setup.reject("Remanence", refusal("permanent magnet", "harmonic field"));
  }

  void cell(const Point &at, Residual &r) const override {
    A[Wave::direct].add_curl(at, -nu(at) * remanence(at), r);
  }

private:
  Magnetics A;
  Coefficient<Vector> remanence;
  Property<Scalar> nu;
};

CONVECTA_PLUGIN(PermanentMagnet, "permanent magnet",
                "A magnet, whose Relative permeability is that of its recoil.");

/// The unknown is the mu_0 H across the plane whose curl is nearest to mu_0 times the direct
/// current within the plane. No current is taken to flow through the bore of a ring.
class SelfField : public Physics, public FluxSource {
public:
  explicit SelfField(Setup &setup)
      : B(add_field(setup)), totals(setup),
        mu(setup.property("Relative permeability", "", "If it is not 1.", positive)),
        curve(setup.property("Field strength")), size(setup.property("Flux density")),
        objection(setup.objection("Model")) {}

  void cell(const Point &at, Residual &r) const override {
    B.add_curl(
        at, B.curl(at) - vacuum_permeability * totals.current_density(at).parts[Wave::direct], r);
  }

  Wave flux_density(const Point &at) const override {
    if (curve.exists(at) || (mu.exists(at) && mu.depends_on(at, size)))
      objection(refusal("self field", "nonlinear magnetic material"));
    return {{(mu.exists(at) ? mu(at) : 1) * B.value(at)}};
  }

private:
  static Potential add_field(Setup &setup) {
    if (setup.dimension() == 3)
      setup.reject("Model", refusal("self field", "3D"));
    FieldOptions options;
    options.evolves = !setup.is_transient();
    options.gauge = setup.is_axisymmetric() ? Gauge::zero_off_axis : Gauge::zero_mean;
    return {setup, "self field", Potential::form_of(setup), &options};
  }

  Potential B;
  Totals totals;
  Property<Scalar> mu, curve, size;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(SelfField, "self field",
                "In 2D, the flux density across the plane of an electric current within it.");

} // namespace
} // namespace convecta
