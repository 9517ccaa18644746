#include "network.h"

#include <boost/algorithm/string/predicate.hpp>

namespace convecta {

std::optional<std::size_t> Network::index_of(const std::string &name) const {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    if (boost::iequals(nodes[i].name, name))
      return i;
  return std::nullopt;
}

void Network::name_nodes() {
  for (const NetworkElement *element : elements)
    for (const std::string &name : {element->from, element->to})
      if (!index_of(name))
        nodes.push_back({name, element->objection});
}

std::size_t Network::find_node(Parameters &input, const std::string &entry,
                               const std::string &help) {
  name_nodes();
  const std::string name = input.text(entry, help, "");
  if (!index_of(name) && !name.empty())
    input.reject(entry, "No element of the network has a node \"" + name + "\".");
  return index_of(name).value_or(0);
}

const NetworkElement *Network::find_element(Parameters &input, const std::string &entry,
                                            const std::string &name) const {
  for (const NetworkElement *element : elements)
    if (boost::iequals(element->name, name))
      return element;
  input.require(name.empty(), entry, "There is no element \"" + name + "\" under Physics.");
  return nullptr;
}

/// Fluid may enter where its temperature is given, and leave there or where no passage goes on.
void Network::check_flows() const {
  std::vector<double> in(nodes.size()), out(nodes.size());
  std::vector<char> is_used(nodes.size());
  for (const NetworkElement *element : elements) {
    const std::size_t from = index_of(element->from).value(), to = index_of(element->to).value();
    if (from == to)
      element->objection("An element needs two different nodes.");
    out[from] += element->W;
    in[to] += element->W;
    is_used[from] = is_used[to] = 1;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (is_used[i] == 0)
      nodes[i].objection("No element has this node as its From or To.");
    if (!nodes[i].temperature && out[i] > 0 && std::abs(in[i] - out[i]) > 1e-10 * out[i])
      nodes[i].objection("Mass flow times Specific heat does not balance at the node \"" +
                         nodes[i].name +
                         "\". If fluid enters there, give it a Temperature in a network node.");
  }
}

void Network::add_segments(const NetworkElement &element) {
  first_segments[&element] = segments.size();
  const std::size_t n = element.n_segments;
  const auto place = [&](std::size_t i) {
    return element.length * (static_cast<double>(i) / element.n_segments);
  };
  for (std::size_t i = 0, start = index_of(element.from).value(); i < n; ++i) {
    const std::size_t end = i + 1 == n ? index_of(element.to).value() : n_unknowns++;
    Segment segment = {
        &element, i, {std::exchange(start, end), end}, {place(i), place(i + 1), element.H}};
    for (const Wall &wall : walls)
      if (wall.element == &element)
        segment.span.H +=
            segment.walls.emplace_back(&wall, wall.conductances[i] / element.volume(segment.span))
                .second;
    segment.stencil = element.stencil(segment.span);
    segments.push_back(std::move(segment));
  }
}

void Network::factorize() {
  name_nodes();
  check_flows();
  n_unknowns = nodes.size();
  segments.clear();
  for (const NetworkElement *element : elements)
    add_segments(*element);

  Elimination matrix(n_unknowns);
  is_held.assign(n_unknowns, 0);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    is_held[i] = nodes[i].temperature ? 1 : 0;
    matrix.leaks[i] = nodes[i].conductance;
  }
  for (const Wall &wall : walls)
    if (wall.is_bonded)
      is_held[wall.node] = 1;
    else if (wall.element == nullptr)
      matrix.leaks[wall.node] += wall.conductances[0];
  for (const Segment &segment : segments)
    for (unsigned end = 0; end < 2; ++end) {
      const std::size_t i = segment.ends[end], j = segment.ends[1 - end];
      matrix.leaks[i] += segment.stencil.weight[end] * segment.span.H;
      (is_held[i] != 0 || is_held[j] != 0 ? matrix.leaks[i] : matrix.rows[i][j]) +=
          segment.stencil.coupling[end];
    }
  for (std::size_t i = 0; i < n_unknowns; ++i)
    matrix.leaks[i] = is_held[i] != 0 ? 1 : matrix.leaks[i];
  if (const std::optional<std::size_t> open = matrix.factorize())
    std::find_if(
        segments.begin(), segments.end(),
        [&](const Segment &segment) { return segment.ends[0] == open || segment.ends[1] == open; })
        ->element->objection(
            "Nothing fixes the temperature of this part of the network. Check the names "
            "of its nodes, and give one a Temperature, or add convection.");
  factors = std::move(matrix);
}

Network::State Network::solve(bool has_loads) {
  if (!factors)
    factorize();
  State state = {has_loads, std::vector<double>(n_unknowns), std::vector<double>(n_unknowns)};
  for (std::size_t i = 0; has_loads && i < nodes.size(); ++i)
    state.leading[i] = nodes[i].temperature.value_or(0);
  for (const Wall &wall : walls)
    if (wall.is_bonded)
      state.leading[wall.node] = wall.temperatures[0];
  for (std::vector<double> *part : {&state.leading, &state.trailing}) {
    const std::vector<double> excess = factors.value().solve(losses(state));
    for (std::size_t i = 0; i < n_unknowns; ++i)
      (*part)[i] -= is_held[i] != 0 ? 0 : excess[i];
  }
  return state;
}

double Network::loss(const State &state, const Segment &segment, unsigned end) const {
  const NetworkElement &element = *segment.element;
  const double T = state.leading[segment.ends[end]];
  double sum = state.has_loads ? element.H * (T - element.ambient) - element.S : element.H * T;
  for (const auto &[wall, H] : segment.walls)
    sum += H * (T - wall->temperatures[segment.number]);
  return sum + segment.span.H * state.trailing[segment.ends[end]];
}

double Network::inflow(const State &state, const Segment &segment, unsigned end) const {
  const double coupling = segment.stencil.coupling[end];
  const std::size_t i = segment.ends[end], j = segment.ends[1 - end];
  return coupling *
             (state.leading[i] - state.leading[j] + (state.trailing[i] - state.trailing[j])) +
         segment.stencil.weight[end] * loss(state, segment, end);
}

std::vector<double> Network::losses(const State &state) const {
  std::vector<double> result(n_unknowns);
  const auto above = [&](std::size_t i, double level) {
    return state.leading[i] - level + state.trailing[i];
  };
  for (const Segment &segment : segments)
    for (unsigned end = 0; end < 2; ++end)
      result[segment.ends[end]] += inflow(state, segment, end);
  for (std::size_t i = 0; i < nodes.size(); ++i)
    result[i] += state.has_loads
                     ? nodes[i].conductance * above(i, nodes[i].ambient) - nodes[i].source
                     : nodes[i].conductance * above(i, 0);
  for (const Wall &wall : walls)
    if (wall.element == nullptr && !wall.is_bonded)
      result[wall.node] += wall.conductances[0] * above(wall.node, wall.temperatures[0]);
  return result;
}

double Network::heat_from(const State &state, std::size_t node) const {
  double sum = 0;
  for (const Segment &segment : segments)
    for (unsigned end = 0; end < 2; ++end)
      sum += segment.ends[end] == node ? inflow(state, segment, end) : 0;
  return sum;
}

/// It is written in differences from the end that counts most.
double Network::combine(const State &state, const Segment &segment, const Shares &shares,
                        bool has_level) const {
  const unsigned near = std::abs(shares[1]) > std::abs(shares[0]) ? 1 : 0;
  const std::size_t i = segment.ends[near], j = segment.ends[1 - near];
  return (has_level ? state.temperature(i) : 0) - shares[2] * loss(state, segment, near) +
         shares[1 - near] *
             (state.leading[j] - state.leading[i] + (state.trailing[j] - state.trailing[i]));
}

std::array<double, 2> Network::sample(const State &state, const NetworkElement &element,
                                      double x) const {
  const auto number = static_cast<unsigned>(x / element.length * element.n_segments);
  const Segment &segment =
      segments[first_segments.at(&element) + std::min(number, element.n_segments - 1)];
  const std::array<Shares, 2> shares = element.shares_at(segment.span, x);
  return {combine(state, segment, shares[0], true), combine(state, segment, shares[1], false)};
}

double Network::mean(const State &state, const NetworkElement &element, std::size_t number) const {
  const Segment &segment = segments[first_segments.at(&element) + number];
  return combine(state, segment, segment.stencil.mean, true);
}

double Network::stiffness(std::size_t node) const {
  double sum = 0;
  for (const NetworkElement *element : elements)
    for (unsigned end = 0; end < 2; ++end)
      if (index_of(end == 0 ? element->from : element->to) == node) {
        const Stencil stencil = element->stencil({0, element->length, element->H});
        sum += std::abs(stencil.coupling[end] + stencil.weight[end] * element->H);
      }
  return sum;
}

} // namespace convecta
