// Conditions on the electric and the magnetic potential.
#include "potential.h"
#include "totals.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/inspector.h>
#include <convecta/advanced/text.h>

namespace convecta {
namespace {

/// The parts of the electric potential, each with its share in the condition's value.
class ElectricCondition : public BoundaryCondition {
protected:
  explicit ElectricCondition(BoundarySetup &setup) {
    const std::array<double, 3> phase = read_phase(setup);
    for (const Wave::Part part :
         Magnetics::parts_at(setup.has_field("electric potential imaginary") ? 1 : 0))
      parts.push_back({part, setup.target<Scalar>(Magnetics::name_of("electric potential", part)),
                       phase[part]});
  }

  struct Part {
    Wave::Part part;
    Field<Scalar> V;
    double share;
  };
  std::vector<Part> parts;
};

class ElectricPotential : public ElectricCondition {
public:
  explicit ElectricPotential(BoundarySetup &setup)
      : ElectricCondition(setup),
        value(setup.boundary_value<Scalar>("Value", "V", "The potential.", 0)) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    for (const Part &own : parts)
      prescribed.value(own.V, own.share * value(at));
  }

private:
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(ElectricPotential, "electric potential", "An electrode at a given potential.");

class ElectricFlux : public ElectricCondition {
public:
  explicit ElectricFlux(BoundarySetup &setup)
      : ElectricCondition(setup),
        value(setup.coefficient("Value", "A/m^2 or C/m^2",
                                "The current that enters, or the charge on the surface.")) {}

  void face(const Point &at, Residual &r) const override {
    for (const Part &own : parts)
      r.value(own.V) -= own.share * value(at);
  }

private:
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(ElectricFlux, "electric flux",
                "A given current density, or in electrostatics a surface charge.");

/// The electrode's potential is an unknown, to which the surface is tied by a millionth of a cell's
/// resistance.
class Terminal : public ElectricCondition {
public:
  explicit Terminal(BoundarySetup &setup)
      : ElectricCondition(setup), sigma(setup),
        current(setup.coefficient("Current", "A", "All that enters.")) {
    for (const Part &own : parts)
      voltages[own.part] =
          setup.global_unknown(Magnetics::name_of(setup.name() + " voltage", own.part), "V");
  }

  void face(const Point &at, Residual &r) const override {
    for (const Part &own : parts) {
      const Real entering =
          1e6 * sigma.mean(at) / at.cell_size() * (at.value(voltages[own.part]) - at.value(own.V));
      r.value(own.V) -= entering;
      r.value(voltages[own.part]) += entering - own.share * current(at) / at.boundary_area();
    }
  }

private:
  ElectricConductivity sigma;
  Coefficient<Scalar> current;
  std::array<Field<Scalar>, 3> voltages = {};
};

CONVECTA_PLUGIN(Terminal, "terminal",
                "An electrode with a given total current. It has the unknown NAME voltage.");

/// A warning with this advice, if the flux through some faces is not the given one. The tolerance
/// leaves room for a coarse mesh.
std::string misfit_of_flux(Solution &solution, Domain faces, const Magnetics &A,
                           const std::function<Real(const Point &, Wave::Part)> &wanted,
                           const std::string &advice) {
  constexpr double tolerated_misfit = 0.05;
  const auto square = [&](double share_of_found) {
    return solution
        .integral(faces,
                  [&](const Point &at) {
                    Real sum;
                    for (const Wave::Part part : A.parts())
                      sum += pow(
                          share_of_found * (A[part].curl(at) * at.normal()) - wanted(at, part), 2);
                    return sum;
                  })
        .value();
  };
  const double size = square(0),
               whole = solution
                           .integral(faces,
                                     [&](const Point &at) {
                                       return A[A.parts()[0]].curl(at).norm_square();
                                     })
                           .value();
  const double share = std::sqrt(square(1) / std::max(size, 1e-6 * whole));
  return size > 0 && share > tolerated_misfit
             ? formatted("The normal flux density misses the Value by %.2g %%. ", 100 * share) +
                   advice
             : "";
}

/// A = B x position / 2,  or in a plane case twice that.
class MagneticFlux : public BoundaryCondition, public Inspector {
public:
  explicit MagneticFlux(BoundarySetup &setup)
      : A(setup), B(setup.boundary_value<Vector>(
                      "Value", "T", "A uniform flux density, whose normal part holds.", 0)),
        phase(read_phase(setup)) {
    if (A[Wave::direct].form == Potential::Form::nodal && !B.is_zero())
      setup.reject("Value", "Nodal elements take only 0. Give the magnetic field instead.");
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    for (const Wave::Part part : A.parts()) {
      const Potential &own = A[part];
      const Vector flux = phase[part] * B(at), turned = cross(flux, at.position(), 1);
      if (own.form == Potential::Form::nodal)
        prescribed.no_tangential_flow(own.vector);
      else if (own.form == Potential::Form::edge)
        prescribed.value(own.vector, turned / 2);
      else
        prescribed.value(own.scalar, own.form == Potential::Form::plane ? turned[2] : flux[1] / 2);
    }
  }

  std::string inspect(Solution &solution, Domain own) const override {
    if (B.is_constant())
      return "";
    return misfit_of_flux(
        solution, own, A,
        [&](const Point &at, Wave::Part part) { return phase[part] * (B(at) * at.normal()); },
        "It must be uniform. For any other, use the normal flux density.");
  }

private:
  Magnetics A;
  Coefficient<Vector> B;
  std::array<double, 3> phase;
};

CONVECTA_PLUGIN(MagneticFlux, "magnetic flux",
                "The normal flux density. By default none crosses, as far from all sources.");

/// The penalty  (B . n - value) curl v . n  sets the change of A along the boundary. In 2D a weak
/// term in A itself sets its level, unless another condition does, and so lets a net current
/// return.
class NormalFluxDensity : public BoundaryCondition, public Inspector {
public:
  explicit NormalFluxDensity(BoundarySetup &setup)
      : A(setup), value(setup.coefficient(
                      "Value", "T", "Outward. Over a closed boundary it must add up to zero.")),
        phase(read_phase(setup)), nu(setup.property("Reluctivity")) {
    setup.require(A[Wave::direct].form != Potential::Form::nodal, "Model",
                  refusal("nodal magnetic elements", "normal flux density"));
    setup.impose_weakly();
  }

  void face(const Point &at, Residual &r) const override {
    // A stiffer penalty would drown the gauge of edge elements in its round-off.
    constexpr double penalty_in_2d = 1e7, penalty_in_3d = 1e4;
    for (const Wave::Part part : A.parts()) {
      const Potential &own = A[part];
      const double length =
          own.form == Potential::Form::plane ? at.boundary_area() : std::sqrt(at.boundary_area());
      const Real misfit = own.curl(at) * at.normal() - phase[part] * value(at);
      own.add_curl(at,
                   (own.is_vector() ? penalty_in_3d : penalty_in_2d) * length * nu(at) * misfit *
                       at.normal(),
                   r);
      if (!own.is_vector())
        own.add_value(at, nu(at) / length * own.value(at), r);
    }
  }

  std::string inspect(Solution &solution, Domain own) const override {
    return misfit_of_flux(
        solution, own, A, [&](const Point &at, Wave::Part part) { return phase[part] * value(at); },
        advice);
  }

  std::string explain_failure(Solution & /*solution*/, Domain /*own*/) const override {
    return std::string("The Value may be one that no field can have. ") + advice;
  }

private:
  static constexpr const char *advice =
      "What enters must leave, and the mesh must resolve it. No flux passes between two walls of "
      "magnetic flux, so give those a normal flux density of 0 instead.";

  Magnetics A;
  Coefficient<Scalar> value;
  std::array<double, 3> phase;
  Property<Scalar> nu;
};

CONVECTA_PLUGIN(NormalFluxDensity, "normal flux density",
                "Any given flux density through a boundary.");

/// n x (H_2 - H_1) = K
class SurfaceCurrent : public BoundaryCondition {
public:
  explicit SurfaceCurrent(BoundarySetup &setup)
      : A(setup), K(setup, "Value", "A/m", "The current per width. It should have no divergence."),
        phase(read_phase(setup)) {
    setup.act_beside_others();
    setup.choose_faces([](const FaceSides &face) {
      return face.by_default ||
             (face.is_named && face.other && face.own.regions <= face.other->regions);
    });
  }

  void face(const Point &at, Residual &r) const override {
    const Vector along = K(at) - (K(at) * at.normal()) * at.normal();
    for (const Wave::Part part : A.parts())
      A[part].add_value(at, -phase[part] * along, r);
  }

private:
  Magnetics A;
  SourceVector K;
  std::array<double, 3> phase;
};

CONVECTA_PLUGIN(SurfaceCurrent, "surface current",
                "A sheet of current, between regions or on the boundary.");

class TangentialField : public BoundaryCondition {
public:
  explicit TangentialField(BoundarySetup &setup)
      : A(setup), H(setup.coefficient<Vector>("Value", "A/m",
                                              "A field strength, whose tangential part holds.", 0)),
        phase(read_phase(setup)), sign(handedness(setup)) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    for (const Wave::Part part : A.parts())
      if (A[part].form == Potential::Form::nodal)
        prescribed.no_normal_flow(A[part].vector);
  }

  void face(const Point &at, Residual &r) const override {
    for (const Wave::Part part : A.parts())
      A[part].add_value(at, phase[part] * cross(at.normal(), H(at), sign), r);
  }

private:
  Magnetics A;
  Coefficient<Vector> H;
  std::array<double, 3> phase;
  double sign;
};

CONVECTA_PLUGIN(
    TangentialField, "magnetic field",
    "The tangential field strength. By default the flux crosses at right angles, as into iron.");

} // namespace
} // namespace convecta
