// Faces of the mesh lose  h (T - T_network)  to a node, or to the mean temperature of the nearest
// segment of an element. That sees the mean temperature of its faces, so heat is conserved.
//
// A node that is bonded has the mean temperature of the faces. Then h is the stiffness of the node
// per area, and T_network is chosen so that the faces lose what the node takes.
#include "network.h"

#include <convecta/advanced/nonlocal_operator.h>
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class WallOperator : public NonlocalOperator {
public:
  /// `parts` has the segment of each facet, and `stiffness` serves a bonded node.
  WallOperator(Network &network, Wall &wall, const Surface &surface, std::vector<std::size_t> parts,
               double h, double stiffness)
      : network(network), wall(wall), parts(std::move(parts)), stiffness(stiffness) {
    std::vector<double> areas(wall.element != nullptr ? wall.element->n_segments : 1);
    for (std::size_t i = 0; i < this->parts.size(); ++i)
      areas[this->parts[i]] += surface.facets[i].area;
    for (std::size_t i = 0; i < this->parts.size(); ++i)
      shares.push_back(surface.facets[i].area / areas[this->parts[i]]);
    for (double &area : areas)
      area *= h;
    wall.conductances = areas;
    wall.temperatures.resize(areas.size());
  }

  void receive(const std::vector<double> &numbers) override {
    std::fill(wall.temperatures.begin(), wall.temperatures.end(), 0);
    for (std::size_t i = 0; i < parts.size(); ++i)
      wall.temperatures[parts[i]] += shares[i] * numbers[i];
  }

  std::vector<double> answer(const std::vector<double> & /*sent*/) override {
    return respond(true);
  }
  std::vector<double> derivative(const std::vector<double> & /*change*/) const override {
    return respond(false);
  }

private:
  std::vector<double> respond(bool has_loads) const {
    const Network::State state = network.solve(has_loads);
    std::vector<double> result(parts.size());
    if (wall.element == nullptr) {
      result.assign(parts.size(),
                    state.temperature(wall.node) -
                        (wall.is_bonded ? network.losses(state)[wall.node] / stiffness : 0));
      return result;
    }
    for (std::size_t i = 0; i < parts.size(); ++i)
      result[i] = network.mean(state, *wall.element, parts[i]);
    return result;
  }

  Network &network;
  Wall &wall;
  std::vector<std::size_t> parts;
  std::vector<double> shares;
  double stiffness;
};

class NetworkTie : public BoundaryCondition {
public:
  explicit NetworkTie(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")), T_network(setup.use_nonlocal_operator(1)),
        network(setup.shared<Network>()), wall(network.walls.emplace_back()) {
    wall.node = network.find_node(setup, "Node",
                                  "The node that the faces meet, such as the base of a fin.");
    wall.element = network.find_element(
        setup, "Element", setup.text("Element", "Or the element along whose side they lie.", ""));
    h = setup.optional_number("Coefficient", "W/(m^2 K)",
                              "The film coefficient. Without it, a node is bonded to the faces.",
                              positive);
    wall.is_bonded = !h;
    if (setup.is_described() ||
        (wall.element != nullptr && (wall.element->n_segments > 1 || setup.is_set("Start")))) {
      start = setup.coordinates("Start", "m", "Where an element of several Segments begins.");
      along = setup.coordinates("End", "m", "Where it ends.") - start;
      if (along.norm() == 0)
        setup.reject("End", "This must differ from the Start.");
    }
    if (setup.is_described())
      return;
    check(setup);
    stiffness = wall.is_bonded ? network.stiffness(wall.node) : 0;
  }

  void face(const Point &at, Residual &r) const override {
    r.value(T) +=
        h.value_or(stiffness / at.boundary_area()) * (at.value(T) - at.answer(T_network).value());
  }

  void send(const Point &at, std::vector<Real> &sent) const override { sent[0] = at.value(T); }

  std::unique_ptr<NonlocalOperator> connect(const Surface &surface) const override {
    std::vector<std::size_t> parts(surface.facets.size());
    for (std::size_t i = 0; along.norm() > 0 && i < parts.size(); ++i) {
      const std::vector<Coordinates> &points = surface.facets[i].points;
      const double n = wall.element->n_segments,
                   share = (points[points.size() / 2] - start) * along / along.norm_square();
      parts[i] = static_cast<std::size_t>(std::clamp(n * share, 0.0, n - 1));
    }
    return std::make_unique<WallOperator>(network, wall, surface, parts, h.value_or(0), stiffness);
  }

private:
  void check(BoundarySetup &setup) const {
    if (setup.text("Node", "", "").empty() == (wall.element == nullptr))
      setup.reject("Node", "Give either a Node or an Element.");
    if (wall.element != nullptr && !wall.element->takes_convection)
      setup.reject("Element", "This shape takes no convection on its side. Tie one of its nodes.");
    if (wall.element != nullptr && !h)
      setup.reject("Coefficient", "A tie to an Element needs a Coefficient.");
    const auto holds_node = [&](const Wall &other) {
      return other.is_bonded && other.node == wall.node;
    };
    if (wall.is_bonded &&
        (network.nodes[wall.node].temperature ||
         std::count_if(network.walls.begin(), network.walls.end(), holds_node) > 1))
      setup.reject("Node", "The temperature of this node is already set. Give a Coefficient.");
  }

  Field<Scalar> T;
  Answer T_network;
  Network &network;
  Wall &wall;
  std::optional<double> h;
  double stiffness = 0;
  Coordinates start, along;
};

CONVECTA_PLUGIN(NetworkTie, "network tie",
                "Joins faces to a thermal network, as its fins and cooling channels.");

} // namespace
} // namespace convecta
