// Temperatures and flows of heat in a thermal network.
#include "network.h"

#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class NetworkValue : public Postprocessor {
protected:
  explicit NetworkValue(PostprocessorSetup &setup)
      : network(setup.shared<Network>()),
        node(network.find_node(setup, "Node", "Where it is taken.")),
        element(network.find_element(
            setup, "Element", setup.text("Element", "Or the element in which it is taken.", ""))) {
    if (element != nullptr || setup.is_described())
      position = setup.number("Position", "", "In the Element: 0 at From, and 1 at To.", required,
                              between(0, 1));
    setup.require(setup.is_set("Node") == (element == nullptr), "Node",
                  "Give either a Node or an Element.");
  }

  std::array<double, 2> values() const {
    const Network::State state = network.solve();
    if (element != nullptr)
      return network.sample(state, *element, position * element->length);
    return {state.temperature(node), network.heat_from(state, node)};
  }

private:
  Network &network;
  std::size_t node;
  const NetworkElement *element;
  double position = 0;
};

class NetworkTemperature : public NetworkValue {
public:
  explicit NetworkTemperature(PostprocessorSetup &setup) : NetworkValue(setup) {}
  Real evaluate(Solution & /*solution*/) const override { return values()[0]; }
};

CONVECTA_PLUGIN(NetworkTemperature, "network temperature", "That at a node, or inside an element.");

class NetworkHeatFlow : public NetworkValue {
public:
  explicit NetworkHeatFlow(PostprocessorSetup &setup) : NetworkValue(setup) {}
  Real evaluate(Solution & /*solution*/) const override { return values()[1]; }
};

CONVECTA_PLUGIN(
    NetworkHeatFlow, "network heat flow",
    "The heat conducted from a node into its elements, or along an element toward its To.");

class NetworkProfile : public Postprocessor {
public:
  explicit NetworkProfile(PostprocessorSetup &setup)
      : network(setup.shared<Network>()),
        n_points(setup.integer("Points", "In each element, evenly spaced.", 51, between(2, 1e5))) {
    for (const std::string &name : setup.list("Elements", "One after the other."))
      if (const NetworkElement *element = network.find_element(setup, "Elements", name))
        path.push_back(element);
    setup.yield_table({"distance", "temperature", "heat_flow"});
  }

  Real evaluate(Solution &solution) const override {
    const Network::State state = network.solve();
    double distance = 0;
    for (const NetworkElement *element : path) {
      for (int i = 0; i < n_points; ++i) {
        const double x = i / (n_points - 1.0) * element->length;
        const auto [temperature, heat_flow] = network.sample(state, *element, x);
        solution.add_row({distance + x, temperature, heat_flow});
      }
      distance += element->length;
    }
    return 0;
  }

private:
  Network &network;
  int n_points;
  std::vector<const NetworkElement *> path;
};

CONVECTA_PLUGIN(
    NetworkProfile, "network profile",
    "The temperature and the conducted heat along elements, in a CSV file of the instance's name.");

} // namespace
} // namespace convecta
