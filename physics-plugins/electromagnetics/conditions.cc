// Conditions on the electric and the magnetic potential.
#include "potential.h"
#include "totals.h"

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
      : ElectricCondition(setup), sigma(electric_conductivity(setup)),
        current(setup.coefficient("Current", "A", "All that enters.")) {
    for (const Part &own : parts)
      voltages[own.part] =
          setup.global_unknown(Magnetics::name_of(setup.name() + " voltage", own.part), "V");
  }

  void face(const Point &at, Residual &r) const override {
    for (const Part &own : parts) {
      const Real entering =
          1e6 * sigma(at) / at.cell_size() * (at.value(voltages[own.part]) - at.value(own.V));
      r.value(own.V) -= entering;
      r.value(voltages[own.part]) += entering - own.share * current(at) / at.boundary_area();
    }
  }

private:
  Property<Scalar> sigma;
  Coefficient<Scalar> current;
  std::array<Field<Scalar>, 3> voltages = {};
};

CONVECTA_PLUGIN(Terminal, "terminal",
                "An electrode with a given total current. It has the unknown NAME voltage.");

/// A = B x position / 2,  or in a plane case twice that.
class MagneticFlux : public BoundaryCondition {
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

private:
  Magnetics A;
  Coefficient<Vector> B;
  std::array<double, 3> phase;
};

CONVECTA_PLUGIN(MagneticFlux, "magnetic flux",
                "The normal flux density. By default none crosses, as far from all sources.");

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
