// With the metric G of the reference coordinates s, and  L f = G_ab d^2 f / ds_a ds_b,
//   laplacian f = L f - (L x) . grad f.
#include "mesh/laplacians.h"

#include <numeric>

namespace convecta::internal {
namespace {

/// Adds L of each nodal shape function at one point to a row.
void add_principal_part(const Rule &rule, unsigned degree, std::size_t q, const MappedPoint &point,
                        double *row) {
  const std::size_t dim = rule.dim, width = padded(n_nodes(dim, degree));
  const PaddedArray &second = rule.second_derivatives(degree);
  for (std::size_t pair = 0; pair < dim * dim; ++pair) {
    const Place &a = point.inverse[pair / dim], &b = point.inverse[pair % dim];
    const double metric = std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    for (std::size_t i = 0; i < width; i += pack_width)
      pack_at(row + i) += metric * pack_at(&second[(pair * rule.size() + q) * width + i]);
  }
}

} // namespace

void shape_laplacians(const CellShape &shape, const Rule &rule,
                      const std::vector<MappedPoint> &points, Basis basis, PaddedArray &rows) {
  const ShapeTable &table = rule.table(basis);
  const std::size_t width = padded(table.n_shapes), n_geometric = n_nodes(shape.dim, shape.degree);
  rows.assign(rule.size() * width, 0);
  PaddedArray geometric;
  for (std::size_t q = 0; !basis.is_modal && q < rule.size(); ++q) {
    const MappedPoint &point = points[q];
    geometric.assign(padded(n_geometric), 0);
    add_principal_part(rule, shape.degree, q, point, geometric.data());
    add_principal_part(rule, basis.degree, q, point, &rows[q * width]);
    for (unsigned j = 0; j < shape.dim; ++j) {
      const double *x = shape.coordinates + j * n_geometric;
      double drift = -std::inner_product(x, x + n_geometric, geometric.begin(), 0.0);
      if (j == 0 && shape.is_axisymmetric && point.position[0] > 0)
        drift += 1 / point.position[0];
      for (unsigned a = 0; a < shape.dim; ++a)
        for (std::size_t i = 0; i < width; i += pack_width)
          pack_at(&rows[q * width + i]) +=
              drift * point.inverse[a][j] *
              pack_at(&table.by_sample[((1 + a) * rule.size() + q) * width + i]);
    }
  }
}

} // namespace convecta::internal
