// The currents of a magnetic field: given, in a winding of thin wire, or induced in a massive
// conductor.
#include "potential.h"
#include "totals.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

/// In S/m. It keeps the potential regular where a conductor's regions include an insulator.
constexpr double insulator_conductivity = 1e-12;

/// The length of a turn: a ring, or a unit of depth.
template <class Number> Number turn_length(bool is_axisymmetric, const Number &radius) {
  return is_axisymmetric ? 2 * M_PI * radius : Number(1);
}

/// The entries Current and Voltage, of which one is given and the other may be an unknown.
struct Drive {
  Drive(Setup &setup, const Magnetics &A, bool finds_voltage)
      : has_current(setup.is_set("Current")),
        current(setup.coefficient("Current", "A", "Give this or the Voltage.", 0)),
        voltage(setup.coefficient("Voltage", "V", "In a plane case, per unit of depth.", 0)),
        phase(read_phase(setup)) {
    if (has_current && setup.is_set("Voltage"))
      setup.reject("Voltage", "Give a Current or a Voltage, not both.");
    for (const Wave::Part part : A.parts())
      if (has_current == finds_voltage && !setup.is_described())
        unknowns[part] = setup.global_unknown(
            Magnetics::name_of(setup.name() + (has_current ? " voltage" : " current"), part),
            has_current ? "V" : "A");
  }

  bool has_current;
  Coefficient<Scalar> current, voltage;
  std::array<double, 3> phase;
  std::array<Field<Scalar>, 3> unknowns = {};
};

class GivenCurrent : public Physics, public CurrentSource {
public:
  explicit GivenCurrent(Setup &setup)
      : A(setup), J(setup, "Current density", "A/m^2", "It should have no divergence."),
        phase(read_phase(setup)), sigma(setup) {}

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  Wave current_density(const Point &at) const override {
    Wave wave;
    for (const Wave::Part part : A.parts())
      wave.parts[part] = phase[part] * J(at);
    return wave;
  }

  Real joule_heat(const Point &at) const override {
    const Wave wave = current_density(at);
    if (!sigma.conducts(at))
      return 0;
    return cycle_mean(wave, wave,
                      [&](const Vector &a, const Vector &b) { return a * sigma.field(at, b); });
  }

private:
  Magnetics A;
  SourceVector J;
  std::array<double, 3> phase;
  ElectricConductivity sigma;
};

CONVECTA_PLUGIN(GivenCurrent, "given current", "A given source of a magnetic field.");

/// J = w I,  where w is the turns per area along the wire, and  U = R I + integral( w . dA/dt ).
class Coil : public Physics, public CurrentSource {
public:
  explicit Coil(Setup &setup)
      : A(setup), drive(setup, A, false),
        direction(setup, "Direction", "", "The unit vector along the wire.", 1),
        turns(
            setup.number("Turns", "", "How often the wire passes the cross section.", 1, positive)),
        section(setup.optional_number("Cross section", "m^2",
                                      "Of the winding. In 2D, by default that of the regions.",
                                      positive)),
        R(setup.coefficient("Resistance", "Ohm", "Of the whole wire. Its heat is spread evenly.", 0,
                            non_negative)),
        volume(setup.volume_integral([](const Coordinates & /*x*/) { return 1; })),
        area(setup.volume_integral([is_ring = setup.is_axisymmetric()](const Coordinates &x) {
          return 1 / turn_length(is_ring, x[0]);
        })) {
    if (setup.dimension() == 3 && !section)
      setup.reject("Cross section", "A coil in 3D needs its Cross section.");
    setup.require(drive.has_current || setup.is_set("Voltage"), "Current",
                  "Give a Current or a Voltage.");
  }

  void cell(const Point &at, Residual &r) const override {
    for (const Wave::Part part : A.parts())
      if (!drive.has_current)
        r.value(drive.unknowns[part]) +=
            winding(at) * A.rate(at, part) +
            (R(at) * current(at, part) - drive.phase[part] * drive.voltage(at)) / at.value(volume);
  }

  Wave current_density(const Point &at) const override {
    Wave wave;
    for (const Wave::Part part : A.parts())
      wave.parts[part] = current(at, part) * winding(at);
    return wave;
  }

  Real joule_heat(const Point &at) const override {
    Real square;
    for (const Wave::Part part : A.parts())
      square += pow(current(at, part), 2) / (part == Wave::direct ? 1 : 2);
    return R(at) * square / at.value(volume);
  }

  bool has_own_wire() const override { return true; }

private:
  Vector winding(const Point &at) const {
    return turns / section.value_or(at.value(area)) * direction(at);
  }

  Real current(const Point &at, Wave::Part part) const {
    return drive.has_current ? drive.phase[part] * drive.current(at)
                             : at.value(drive.unknowns[part]);
  }

  Magnetics A;
  Drive drive;
  SourceVector direction;
  double turns;
  std::optional<double> section;
  Coefficient<Scalar> R;
  VolumeIntegral volume, area;
};

CONVECTA_PLUGIN(Coil, "coil",
                "A winding of thin wire. Driven by a Voltage, it has the unknown NAME current.");

/// J = sigma (-dA/dt - grad V + u x B).  In 3D,  div J = 0  gives V. In 2D, -grad V across the
/// plane is the voltage over the length of a turn. Only a swirl drives a current within the plane,
/// and then V closes that.
class Conductor : public Physics, public CurrentSource {
public:
  explicit Conductor(Setup &setup)
      : A(setup), sigma(setup), flow(setup.optional_field<Vector>("velocity")),
        u(setup.coefficient<Vector>("Velocity", "m/s",
                                    "Added to that of any flow. The shape must stay as it is.", 0)),
        is_ring(setup.is_axisymmetric()), has_potential(setup.has_three_components()),
        sign(handedness(setup)), others(setup.peers<DirectConduction>()),
        objection(setup.objection("Regions")) {
    if (setup.dimension() == 2) {
      drive.emplace(setup, A, true);
      volume = setup.volume_integral([](const Coordinates & /*x*/) { return 1; });
    }
    for (const char *name : {"Current", "Voltage"})
      if (!drive && setup.is_set(name))
        setup.reject(name,
                     "In 3D, drive a conductor by the conditions electric potential and terminal.");
    FieldOptions options;
    options.gauge = Gauge::zero_mean;
    options.evolves = false;
    // In 2D a direct current may flow beside a harmonic one, and has the usual name for its
    // potential.
    const std::string name = drive && A.omega > 0 ? "eddy potential" : "electric potential";
    for (const Wave::Part part : A.parts())
      if (has_potential)
        V[part] = setup.unknown<Scalar>(Magnetics::name_of(name, part), "V", options);
  }

  void cell(const Point &at, Residual &r) const override {
    if (!drive && A.omega > 0 && meets_direct_conduction(at))
      objection(refusal("electric current", "harmonic conductor in 3D"));
    for (const Wave::Part part : A.parts()) {
      if (has_potential)
        r.gradient(V[part]) -=
            sigma.mean(at) > 0 ? current(at, part) : -insulator_conductivity * at.gradient(V[part]);
      if (drive && drive->has_current)
        r.value(drive->unknowns[part]) +=
            current(at, part)[2] / turn_length(is_ring, at.position()[0]) -
            drive->phase[part] * drive->current(at) / at.value(volume);
    }
  }

  Wave current_density(const Point &at) const override {
    Wave wave;
    for (const Wave::Part part : A.parts())
      wave.parts[part] = current(at, part);
    return wave;
  }

  Real joule_heat(const Point &at) const override {
    Real heat;
    for (const Wave::Part part : A.parts())
      heat += current(at, part) * field(at, part) / (part == Wave::direct ? 1 : 2);
    return heat;
  }

private:
  Vector current(const Point &at, Wave::Part part) const {
    return sigma.current(at, field(at, part));
  }

  bool meets_direct_conduction(const Point &at) const {
    bool is_there = false;
    others.for_each(at, [&](const DirectConduction & /*other*/) { is_there = true; });
    return is_there;
  }

  /// The electric field that the material feels, but for what another plugin has in its current.
  Vector field(const Point &at, Wave::Part part) const {
    Vector E = -A.rate(at, part);
    if (at.has(flow) || !u.is_zero())
      E += cross(u(at) + at.value(flow), A[part].curl(at), sign);
    if (has_potential && !(part == Wave::direct && meets_direct_conduction(at)))
      E -= at.gradient(V[part]);
    if (!drive)
      return E;
    if (drive->has_current || !drive->voltage.is_zero())
      E[2] += (drive->has_current ? at.value(drive->unknowns[part])
                                  : drive->phase[part] * drive->voltage(at)) /
              turn_length(is_ring, at.position()[0]);
    return E;
  }

  Magnetics A;
  ElectricConductivity sigma;
  Field<Vector> flow;
  Coefficient<Vector> u;
  bool is_ring, has_potential;
  double sign;
  Peers<DirectConduction> others;
  std::function<void(const std::string &)> objection;
  std::optional<Drive> drive;
  VolumeIntegral volume = {};
  std::array<Field<Scalar>, 3> V = {};
};

CONVECTA_PLUGIN(Conductor, "conductor",
                "Eddy currents. In 2D, a given Current adds the unknown NAME voltage.");

} // namespace
} // namespace convecta
