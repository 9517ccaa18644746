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
      : A(add_magnetics(setup)), totals(setup), reluctivity(setup),
        nu(setup.property("Reluctivity")), poor_element(setup.objection("Element")) {
    totals.show(setup, A.omega > 0);
    setup.show("Flux density", "T", "Its magnitude, or if it is harmonic the greatest in a cycle.",
               [this](const Point &at) { return sqrt(1e-24 + greatest_square(flux_density(at))); });
    setup.define("Reluctivity", "m/H", "H over B; of a tensor, that along x.",
                 [this](const Point &at) { return reluctivity.along_x(at); });
  }

  void cell(const Point &at, Residual &r) const override {
    const Wave J = totals.current_density(at);
    for (const Wave::Part part : A.parts()) {
      const Potential &own = A[part];
      own.add_curl(at, reluctivity(at, own.curl(at)), r);
      own.add_value(at, -J.parts[part], r);
      if (own.form == Potential::Form::edge)
        own.add_value(at, gauge_weight * nu(at) / (at.cell_size() * at.cell_size()) * own.value(at),
                      r);
      if (own.form == Potential::Form::nodal) {
        if (!reluctivity.is_vacuum(at))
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
  Reluctivity reluctivity;
  Property<Scalar> nu;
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
        reluctivity(setup) {
    if (A.omega > 0)
      setup.reject("Remanence", refusal("permanent magnet", "harmonic field"));
  }

  void cell(const Point &at, Residual &r) const override {
    A[Wave::direct].add_curl(at, -reluctivity(at, remanence(at)), r);
  }

private:
  Magnetics A;
  Coefficient<Vector> remanence;
  Reluctivity reluctivity;
};

CONVECTA_PLUGIN(PermanentMagnet, "permanent magnet",
                "A magnet, whose Relative permeability is that of its recoil.");

/// The unknown is the mu_0 H across the plane whose curl is nearest to mu_0 times the direct
/// current within the plane. No current is taken to flow through the bore of a ring.
class SelfField : public Physics, public FluxSource {
public:
  explicit SelfField(Setup &setup)
      : B(add_field(setup)), totals(setup), reluctivity(setup),
        objection(setup.objection("Model")) {}

  void cell(const Point &at, Residual &r) const override {
    B.add_curl(
        at, B.curl(at) - vacuum_permeability * totals.current_density(at).parts[Wave::direct], r);
  }

  Wave flux_density(const Point &at) const override {
    if (reluctivity.is_nonlinear(at))
      objection(refusal("self field", "nonlinear magnetic material"));
    return {{reluctivity.across(at) * B.value(at)}};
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
  Reluctivity reluctivity;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(SelfField, "self field",
                "In 2D, the flux density across the plane of an electric current within it.");

} // namespace
} // namespace convecta
