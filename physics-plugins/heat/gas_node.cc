// A bulk node that is a closed volume of ideal gas (Reddy and Gartling 7.8.2):
//   P V = m R T_b,      dm/dt = inflow,
//   d(m c_v T_b)/dt = Q + integral( h (T - T_b) ) + c_p (inflow times its temperature) - P dV/dt.
// The last term is the work on the solids that bound it.
#include <convecta/absolute_temperature.h>
#include <convecta/advanced/text.h>
#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

/// The specific heats at constant pressure, by the name of the node.
struct GasNodes : std::map<std::string, double> {};

class GasNode : public BoundaryCondition, public Inspector {
public:
  explicit GasNode(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")), d(setup.optional_field<Vector>("displacement")),
        R(setup.number("Gas constant", "J/(kg K)", "The specific one.", required, positive)),
        c_p(setup.number("Specific heat", "J/(kg K)", "At constant pressure.", required,
                         {R, HUGE_VAL, true})),
        first_mass(setup.number("Mass", "kg", "Of the gas at the start.", required, positive)),
        first_volume(setup.number("Volume", "m^3", "At the start.", required, positive)),
        gains_dead_cells(
            setup.flag("Gains dead cells", "Whether the cells that die add to the volume.", true)),
        h(setup.coefficient("Coefficient", "W/(m^2 K)", "The film coefficient.", required,
                            non_negative)),
        Q(setup.coefficient("Heat source", "W", "Into the whole volume.", 0)),
        inflow(setup.coefficient("Mass source", "kg/s",
                                 "It may depend on NAME_pressure, as at a vent.", 0)),
        inflow_temperature(setup.coefficients("Source temperature", "K",
                                              "Of gas that enters; by default the node's.", 1, "",
                                              positive)),
        outside(
            setup.coefficient("Outside pressure", "Pa", "Solids bear the pressure less this.", 0)),
        shape(setup) {
    const std::string name = setup.is_described() ? "NAME" : setup.name();
    FieldOptions options;
    T_b = setup.shared_global_unknown(name + " temperature", "K", options);
    options.starts_at_zero = true;
    gained = setup.shared_global_unknown(name + " gained mass", "kg", options);
    options.evolves = false;
    if (setup.has_field("displacement")) {
      setup.target(d);
      swept = setup.shared_global_unknown(name + " swept volume", "m^3", options);
    }
    setup.act_beside_others();
    setup.shared<GasNodes>()[folded(name)] = c_p;
    setup.define(name + " mass", "kg", "Of the gas.", [this](const Point &at) { return mass(at); });
    setup.define(name + " volume", "m^3", "Of the gas.",
                 [this](const Point &at) { return volume(at); });
    setup.define(name + " pressure", "Pa", "Of the gas.",
                 [this](const Point &at) { return pressure(at); });
  }

  /// A wall that something else covers still bears the pressure.
  void face(const Point &at, Residual &r) const override {
    add_share_of_balances(at, r);
    if (at.has(T) && !at.goes_on(T)) {
      const Real flux = shape.area(at) * at.lagged(h(at)) * (at.value(T) - at.value(T_b));
      r.value(T) += flux;
      r.value(T_b) -= flux;
    }
    if (swept && at.has(d) && !at.goes_on(d)) {
      const Vector area = shape.area_vector(at);
      r.value(d) += at.homotopy_parameter() * (pressure(at) - outside(at)) * area;
      r.value(*swept) += at.value(d) * mean_area_vector(at);
      if (at.is_transient())
        r.value(T_b) -= pressure(at) * (at.rate(d) * area);
    }
  }

  std::string inspect(Solution &solution, Domain own) const override {
    return unless_absolute(solution, own, T_b);
  }

  std::string explain_failure(Solution &solution, Domain own) const override {
    constexpr double last_share = 1e-3;
    return solution.mean(own, [this](const Point &at) { return mass(at); }) <
                   last_share * first_mass
               ? "Its gas has run out."
               : "";
  }

private:
  Real mass(const Point &at) const { return first_mass + at.value(gained); }

  Real volume(const Point &at) const {
    return first_volume + (gains_dead_cells ? at.dead_volume() : 0) +
           (swept ? at.value(*swept) : 0);
  }

  Real pressure(const Point &at) const {
    return volume(at) > 0 && mass(at) > 0 ? mass(at) * R * at.value(T_b) / volume(at) : Real(NAN);
  }

  /// Over the way from the undeformed face. It is quadratic in that, so Simpson's rule is exact.
  Vector mean_area_vector(const Point &at) const {
    const std::optional<Tensor> F = shape.gradient(at);
    if (!F)
      return at.normal();
    const Tensor halfway = (*F + Tensor(isotropic(1))) / 2;
    return (at.normal() + 4 * determinant(halfway) * (at.normal() * invert(halfway)) +
            shape.area_vector(at)) /
           6;
  }

  /// Without time the gas keeps its mass.
  void add_share_of_balances(const Point &at, Residual &r) const {
    const double share = 1 / at.boundary_area();
    r.value(T_b) -= share * Q(at);
    if (swept)
      r.value(*swept) += share * at.value(*swept);
    if (!at.is_transient()) {
      r.value(gained) += share * at.value(gained);
      return;
    }
    const Real entering = mass(at) > 0 ? inflow(at) : Real(NAN);
    const Real its_temperature =
        entering > 0 && !inflow_temperature.empty() ? inflow_temperature[0](at) : at.value(T_b);
    r.value(gained) += share * (at.rate(gained) - entering);
    r.value(T_b) += share * ((c_p - R) * at.rate_of([&] { return mass(at) * at.value(T_b); }) -
                             c_p * entering * its_temperature);
  }

  Field<Scalar> T, T_b = {}, gained = {};
  std::optional<Field<Scalar>> swept;
  Field<Vector> d;
  double R, c_p, first_mass, first_volume;
  bool gains_dead_cells;
  Coefficient<Scalar> h, Q, inflow;
  std::vector<Coefficient<Scalar>> inflow_temperature;
  Coefficient<Scalar> outside;
  DeformedSolid shape;
};

CONVECTA_PLUGIN(GasNode, "gas node",
                "A bulk node of ideal gas, with a mass, and a pressure that acts on solids.");

/// The gas leaves with the temperature at which each earlier state had it, which is the heat that
/// the solid's own balance loses with its density.
class GasRelease : public Physics {
public:
  explicit GasRelease(Setup &setup)
      : T(setup.field<Scalar>("temperature")), node(setup.text("Node", "The name of a gas node.")),
        rho(setup.property("Density")), gained(setup.optional_field<Scalar>(node + " gained mass")),
        T_b(setup.optional_field<Scalar>(node + " temperature")), nodes(setup.shared<GasNodes>()),
        objection(setup.objection("Node")) {
    setup.require(setup.is_transient(), "Model", "This needs a section Time.");
  }

  void cell(const Point &at, Residual &r) const override {
    const auto found = nodes.find(folded(node));
    if (found == nodes.end()) {
      objection("No gas node under Boundary conditions has this name.");
      return;
    }
    r.value(gained) += at.rate_of([&] { return rho(at); });
    r.value(T_b) += found->second * (at.rate_of([&] { return rho(at) * at.value(T); }) -
                                     rho(at) * at.rate_of([&] { return at.value(T); }));
  }

private:
  Field<Scalar> T;
  std::string node;
  Property<Scalar> rho;
  Field<Scalar> gained, T_b;
  const GasNodes &nodes;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(GasRelease, "gas release",
                "Gives a gas node the mass that the Density of these regions loses.");

} // namespace
} // namespace convecta
