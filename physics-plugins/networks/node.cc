// What a node of a thermal network is given. A node that has none of this needs no section.
#include "network.h"

namespace convecta {
namespace {

class Node : public Physics {
public:
  explicit Node(Setup &setup) {
    NetworkNode node = {setup.name(), setup.objection("Model"),
                        setup.optional_number("Temperature", "K", "A given one.")};
    node.source = setup.number("Heat source", "W", "Into the node.", 0);
    node.conductance =
        setup.number("Conductance", "W/K", "To the surroundings: a film coefficient times an area.",
                     0, non_negative);
    node.ambient = setup.number("Ambient temperature", "K", "It is required with a Conductance.",
                                node.conductance > 0 ? Default(required) : Default(0));
    if (node.temperature && (node.source != 0 || node.conductance != 0))
      setup.reject("Temperature", "With this, a Heat source or Conductance would have no effect.");
    setup.shared<Network>().nodes.push_back(node);
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}
};

CONVECTA_PLUGIN(Node, "network node",
                "The node of a thermal network that has this section's name.");

} // namespace
} // namespace convecta
