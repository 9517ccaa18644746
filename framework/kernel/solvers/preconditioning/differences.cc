#include "solvers/preconditioning/differences.h"

namespace convecta::internal {
namespace {

unsigned nearest_point(const Line &line, double x) {
  return std::min_element(line.points.begin(), line.points.end(),
                          [&](double a, double b) { return std::abs(a - x) < std::abs(b - x); }) -
         line.points.begin();
}

} // namespace

Differences::Differences(const Rule &rule, unsigned degree) {
  const Line &lobatto = lobatto_line(degree);
  const auto is_across = [&](unsigned d) {
    return rule.face != no_face && d == static_cast<unsigned>(rule.face) / 2;
  };
  const auto position = [&](unsigned index, unsigned d) {
    return index / n_nodes(d, degree) % (degree + 1);
  };
  const auto node_at = [&](unsigned index, unsigned without) {
    Node node = {index, 0, 1};
    for (unsigned d = rule.dim; d-- > 0;) {
      const unsigned i = position(index, d);
      node.point =
          node.point * rule.line(d).points.size() + nearest_point(rule.line(d), lobatto.points[i]);
      node.share *= is_across(d) || d == without ? 1 : lobatto.weights[i];
    }
    node.share /= rule.weights[node.point];
    return node;
  };
  for (unsigned index = 0; index < n_nodes(rule.dim, degree); ++index) {
    if (rule.face != no_face && position(index, rule.face / 2) != rule.face % 2 * degree)
      continue;
    nodes.push_back(node_at(index, rule.dim));
    for (unsigned d = 0; d < rule.dim; ++d)
      if (const unsigned i = position(index, d); !is_across(d) && i < degree)
        edges.push_back({node_at(index, d), node_at(index + n_nodes(d, degree), d), d,
                         lobatto.points[i + 1] - lobatto.points[i]});
  }
}

void Differences::add(const std::vector<unsigned> &unknowns,
                      const std::vector<ReferenceOperator> &operators, RowBuilder &rows) const {
  for (const Node &node : nodes)
    if (const double reaction = operators[node.point].reaction; reaction > 0)
      rows.add(unknowns[node.index], unknowns[node.index], node.share * reaction);
  for (const Edge &edge : edges) {
    const auto mean = [&](Place ReferenceOperator::*part) {
      return (edge.from.share * (operators[edge.from.point].*part)[edge.direction] +
              edge.to.share * (operators[edge.to.point].*part)[edge.direction]) /
             2;
    };
    const double flow = mean(&ReferenceOperator::velocity) / 2,
                 conductance =
                     std::max(mean(&ReferenceOperator::diffusivity) / edge.length, std::abs(flow));
    if (conductance == 0)
      continue;
    const unsigned from = unknowns[edge.from.index], to = unknowns[edge.to.index];
    rows.add(from, from, conductance - flow);
    rows.add(from, to, flow - conductance);
    rows.add(to, to, conductance + flow);
    rows.add(to, from, -flow - conductance);
  }
}

} // namespace convecta::internal
