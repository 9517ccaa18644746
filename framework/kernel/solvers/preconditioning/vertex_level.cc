#include "solvers/preconditioning/vertex_level.h"

namespace convecta::internal {
namespace {

constexpr double negligible_weight = 1e-13;

Combination vertex_weights(unsigned dim, const Place &reference) {
  Combination weights;
  for (unsigned v = 0; v < 1U << dim; ++v) {
    double weight = 1;
    for (unsigned d = 0; d < dim; ++d)
      weight *= (v >> d & 1) != 0 ? reference[d] : 1 - reference[d];
    if (std::abs(weight) > negligible_weight)
      weights.push_back({v, weight});
  }
  return weights;
}

/// The projections of the vertices' functions. Function 0 of a modal basis is 1 less the others,
/// which are orthogonal. So its coefficient is the mean, and the others get that besides their own.
std::vector<Combination> modal_weights(const LocalMesh &mesh, Basis basis) {
  const Rule &rule = mesh.rules.gauss(basis.degree + 2);
  const ShapeTable &modes = rule.table(basis), &vertices = rule.table(1);
  std::vector<Combination> weights(modes.n_shapes);
  for (unsigned i = 0; i < modes.n_shapes; ++i)
    for (unsigned v = 0; v < vertices.n_shapes; ++v) {
      double product = 0, square = 0;
      for (std::size_t q = 0; i > 0 && q < rule.size(); ++q) {
        const double mode = modes.by_sample[q * padded(modes.n_shapes) + i];
        product += rule.weights[q] * mode * vertices.by_sample[q * padded(vertices.n_shapes) + v];
        square += rule.weights[q] * mode * mode;
      }
      weights[i].push_back(
          {v, 1.0 / static_cast<double>(vertices.n_shapes) + (i > 0 ? product / square : 0)});
    }
  return weights;
}

} // namespace

VertexLevel::VertexLevel(const Discretization &fine, const PluginSet &plugins,
                         const FieldSet &fields)
    : discretization(fine, plugins, fields), constraints(0),
      places(discretization.layout().n_owned), fine(fine), links(fields.size()) {
  std::vector<char> is_linked(fine.layout().n_owned);
  for (unsigned f = 0; f < fields.size(); ++f)
    for (unsigned cell = 0; cell < fine.mesh.cells.size(); ++cell)
      if (discretization.spaces[f].lives_on(cell))
        link_cell(f, cell, is_linked);
}

const std::vector<Combination> &VertexLevel::weights(Basis basis, bool is_global) const {
  const auto [place, is_new] = all_weights.try_emplace(is_global ? Basis::n_kinds : basis.kind());
  std::vector<Combination> &rows = place->second;
  if (is_new && is_global)
    rows = {{{0, 1}}};
  else if (is_new && basis.is_modal)
    rows = modal_weights(fine.mesh, basis);
  else if (is_new)
    for (const Place &node : fine.mesh.rules.nodes(basis.degree).points)
      rows.push_back(vertex_weights(fine.mesh.dim, node));
  return rows;
}

void VertexLevel::link_cell(unsigned field, unsigned cell, std::vector<char> &is_linked) {
  const Space &space = fine.spaces[field];
  const unsigned *vertices = discretization.spaces[field].nodes(cell);
  const auto link = [&](unsigned node, const Combination &terms) {
    if (node < is_linked.size() && std::exchange(is_linked[node], 1) == 0)
      for (const Term &term : terms)
        links[field].push_back({node, vertices[term.master], term.weight});
  };
  const std::vector<Combination> &rows = weights(space.basis(cell), space.is_global);
  for (unsigned i = 0; i < rows.size(); ++i) {
    link(space.nodes(cell)[i], rows[i]);
    if (const unsigned vertex = vertices[rows[i][0].master];
        rows[i].size() == 1 && vertex < places.size())
      coincident.emplace_back(vertex, space.nodes(cell)[i]);
  }
  for (const ExtraNode &extra : space.extras_on(cell))
    link(extra.number, vertex_weights(fine.mesh.dim, extra.reference));

  const CellShape shape = fine.mesh.shape(cell);
  for (unsigned v = 0; !space.is_global && v < 1U << shape.dim; ++v)
    if (const unsigned n = shape.degree + 1; vertices[v] < places.size())
      places[vertices[v]] =
          shape.node(shape.degree * ((v & 1) + n * (v >> 1 & 1) + n * n * (v >> 2)));
}

/// The owner of a vertex tells the other ranks. A line has its masters at its own node.
void VertexLevel::follow(const Constraints &fine_constraints) {
  constexpr unsigned most_masters = 3;
  const Layout &layout = discretization.layout();
  Values is_held(layout.n_shared());
  std::vector<Values> factors(most_masters, is_held);
  for (const auto &[vertex, node] : coincident)
    for (unsigned c = 0, n = fine.spaces[fine.field_of[node]].n_components; c < n; ++c)
      if (const Constraints::Line *line = fine_constraints.find(node + c)) {
        is_held[vertex + c] = 1;
        for (const Term &term : line->terms)
          if (term.master - node < std::min(n, most_masters))
            factors[term.master - node][vertex + c] = term.weight;
      }
  layout.update_ghosts(is_held);
  for (Values &column : factors)
    layout.update_ghosts(column);

  constraints = Constraints(layout.size());
  for (unsigned i = 0; i < layout.n_shared(); ++i)
    if (is_held[i] != 0) {
      Constraints::Line line = {i, 0, {}};
      for (unsigned c = 0; c < most_masters; ++c)
        if (factors[c][i] != 0)
          line.terms.push_back({i - discretization.component_of[i] + c, factors[c][i]});
      constraints.add(std::move(line));
    }
  constraints.add_derived_nodes(layout);
}

Values VertexLevel::restricted(const Values &residual) const {
  Values sums(discretization.layout().size());
  for (unsigned f = 0; f < links.size(); ++f) {
    const unsigned n = fine.spaces[f].n_components;
    for (const Link &link : links[f])
      for (unsigned c = 0; c < n; ++c)
        sums[link.coarse + c] += link.weight * residual[link.fine + c];
  }
  constraints.hand_to_masters(sums);
  discretization.layout().combine(sums);
  sums.resize(discretization.layout().n_owned);
  return sums;
}

void VertexLevel::add_prolonged(Values coarse_change, Values &change) const {
  coarse_change.resize(discretization.layout().size());
  discretization.layout().update_ghosts(coarse_change);
  constraints.apply_to_change(coarse_change);
  for (unsigned f = 0; f < links.size(); ++f) {
    const unsigned n = fine.spaces[f].n_components;
    for (const Link &link : links[f])
      for (unsigned c = 0; c < n; ++c)
        change[link.fine + c] += link.weight * coarse_change[link.coarse + c];
  }
}

std::optional<unsigned> VertexLevel::nearest(unsigned fine_unknown) const {
  const unsigned component = fine.component_of[fine_unknown];
  std::optional<unsigned> best;
  double greatest = 0;
  for (const Link &link : links[fine.field_of[fine_unknown]])
    if (link.fine + component == fine_unknown)
      discretization.for_each_master_of(link.coarse + component, [&](unsigned i) {
        if (link.weight > greatest && constraints.find(i) == nullptr) {
          greatest = link.weight;
          best = i;
        }
      });
  return best;
}

} // namespace convecta::internal
