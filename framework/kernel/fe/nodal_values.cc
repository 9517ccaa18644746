#include "fe/nodal_values.h"

#include "fe/edge_elements.h"

namespace convecta::internal {
namespace {

/// With the orthogonal modes L_m, the field is  c_0 + sum (c_m - c_0) L_m.
std::vector<double> modal_coefficients(const LocalMesh &mesh, Basis basis, unsigned degree,
                                       const double *nodal) {
  const Rule &rule = mesh.rules.gauss(degree + 1);
  const ShapeTable &modes = rule.table(basis);
  PaddedArray samples(padded(modes.n_samples));
  rule.table(degree).interpolate(nodal, 1, samples.data());
  std::vector<double> coefficients(modes.n_shapes);
  for (std::size_t m = 0; m < modes.n_shapes; ++m) {
    double product = 0, square = 0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const double mode = m == 0 ? 1 : modes.by_shape[m * padded(modes.n_samples) + q];
      product += rule.weights[q] * mode * samples[q];
      square += rule.weights[q] * mode * mode;
    }
    coefficients[m] = coefficients[0] + product / square;
  }
  return coefficients;
}

} // namespace

void append_nodal_values(const LocalMesh &mesh, const Space &space, unsigned cell, const Values &x,
                         std::vector<double> &values) {
  const Rule &nodes = mesh.rules.nodes(nodal_degree(space, cell));
  const ShapeTable &table = nodes.table(space.basis(cell));
  for (unsigned c = 0; c < space.n_components; ++c)
    for (std::size_t q = 0; q < nodes.size(); ++q) {
      values.push_back(space.is_modal ? 0 : x[space.nodes(cell)[q] + c]);
      for (std::size_t m = 0; space.is_modal && m < table.n_shapes; ++m)
        values.back() +=
            table.by_sample[q * padded(table.n_shapes) + m] * x[space.nodes(cell)[m] + c];
    }
}

std::vector<Place> sample_points(const LocalMesh &mesh, const Space &space, unsigned cell) {
  std::vector<Place> points = mesh.rules.nodes(nodal_degree(space, cell)).points;
  for (const ExtraNode &extra : space.extras_on(cell))
    points.push_back(extra.reference);
  return points;
}

void write_samples(const LocalMesh &mesh, const Space &space, unsigned cell,
                   const std::vector<double> &values, Values &x) {
  const unsigned degree = nodal_degree(space, cell);
  if (space.has_edges()) {
    auto edge = space.edges[cell].begin();
    for (const EdgeNode &node : edge_nodes(degree)) {
      interpolate_at(3, degree, node.reference, &values[node.direction * space.n_nodes(cell)], 1,
                     &x[edge->master]);
      x[edge->master] *= edge->weight;
      ++edge;
    }
    return;
  }
  for (unsigned c = 0; c < space.n_components; ++c) {
    const double *nodal = &values[c * values.size() / space.n_components];
    const std::vector<double> modal =
        space.is_modal ? modal_coefficients(mesh, space.basis(cell), degree, nodal)
                       : std::vector<double>();
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      x[space.nodes(cell)[i] + c] = space.is_modal ? modal[i] : nodal[i];
    nodal += n_nodes(mesh.dim, degree);
    for (const ExtraNode &extra : space.extras_on(cell))
      x[extra.number + c] = *nodal++;
  }
}

} // namespace convecta::internal
