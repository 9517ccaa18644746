// The thermal network of a case, which its nodes, elements, ties and results share. It is linear
// and steady, and each rank solves all of it.
#pragma once

#include "element.h"
#include "elimination.h"

#include <list>

namespace convecta {

struct NetworkNode {
  std::string name;
  std::function<void(const std::string &)> objection;
  std::optional<double> temperature = {};
  double source = 0, conductance = 0, ambient = 0;
};

/// Faces of the mesh that exchange heat with one node, or with each segment of one element.
struct Wall {
  const NetworkElement *element; ///< Null for a node.
  std::size_t node;
  bool is_bonded; ///< The node has the wall's temperature.
  std::vector<double> conductances = {}, temperatures = {};
};

class Network {
public:
  /// The sum of the two parts has the digits that a small flow between close temperatures needs.
  struct State {
    bool has_loads;
    std::vector<double> leading, trailing;
    double temperature(std::size_t node) const { return leading[node] + trailing[node]; }
  };

  /// For the name in an entry, once all physics plugins are built.
  std::size_t find_node(Parameters &input, const std::string &entry, const std::string &help);
  const NetworkElement *find_element(Parameters &input, const std::string &entry,
                                     const std::string &name) const;

  /// Without loads, the walls' temperatures are all that drives it.
  State solve(bool has_loads = true);
  /// What the elements take from a node by conduction.
  double heat_from(const State &state, std::size_t node) const;
  /// The same, and what else the node loses.
  std::vector<double> losses(const State &state) const;
  /// The temperature, and the heat that is conducted toward the element's end.
  std::array<double, 2> sample(const State &state, const NetworkElement &element, double x) const;
  double mean(const State &state, const NetworkElement &element, std::size_t segment) const;
  /// How much more the elements take from a node for each degree that it alone gets warmer.
  double stiffness(std::size_t node) const;

  std::vector<const NetworkElement *> elements;
  std::vector<NetworkNode> nodes; ///< The declared ones, and then those that elements name.
  std::list<Wall> walls;

private:
  struct Segment {
    const NetworkElement *element;
    std::size_t number;
    std::array<std::size_t, 2> ends;
    Span span;
    std::vector<std::pair<const Wall *, double>> walls = {}; ///< Each with its H.
    Stencil stencil = {};
  };

  std::optional<std::size_t> index_of(const std::string &name) const;
  void name_nodes();
  void check_flows() const;
  void add_segments(const NetworkElement &element);
  void factorize();
  double loss(const State &state, const Segment &segment, unsigned end) const;
  double inflow(const State &state, const Segment &segment, unsigned end) const;
  /// Shares that add up as those of a temperature or, without `has_level`, of a flow of heat.
  double combine(const State &state, const Segment &segment, const Shares &shares,
                 bool has_level) const;

  std::size_t n_unknowns = 0;
  std::vector<Segment> segments;
  std::map<const NetworkElement *, std::size_t> first_segments;
  std::vector<char> is_held;
  std::optional<Elimination> factors;
};

} // namespace convecta
