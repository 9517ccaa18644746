#include "adaptivity/smoothness.h"

#include "fe/nodal_values.h"
#include "mesh/resampling.h"
#include "solvers/linear/scales.h"

namespace convecta::internal {
namespace {

/// The matrix from nodal values to the coefficients of orthonormal modes.
std::vector<double> to_modes(unsigned degree) {
  const Line gauss = gauss_line(degree + 1);
  std::vector<double> matrix;
  for (unsigned k = 0; k <= degree; ++k)
    for (unsigned j = 0; j <= degree; ++j) {
      matrix.push_back(0);
      for (unsigned q = 0; q <= degree; ++q)
        matrix.back() += gauss.weights[q] * std::sqrt(2 * k + 1) *
                         std::legendre(k, 2 * gauss.points[q] - 1) *
                         lagrange(degree, j, gauss.points[q]);
    }
  return matrix;
}

/// For each k, the norm of the modes whose highest degree in any direction is k.
std::vector<double> mode_sizes(unsigned dim, unsigned degree, const std::vector<double> &modes) {
  const std::size_t n = degree + 1;
  std::vector<double> sizes(n);
  for (std::size_t m = 0; m < modes.size(); ++m)
    sizes[std::max({m % n, m / n % n, dim == 3 ? m / n / n % n : 0})] += modes[m] * modes[m];
  for (double &size : sizes)
    size = std::sqrt(size);
  return sizes;
}

} // namespace

std::vector<Spectrum> spectra(const DiscreteProblem &discrete) {
  const Discretization &discretization = *discrete.discretization;
  const LocalMesh &mesh = discretization.mesh;
  const std::vector<double> ranges = field_ranges(discretization, discrete.x);
  std::vector<std::array<std::vector<double>, 3>> matrices(highest_degree + 1);
  for (unsigned p = 1; p <= highest_degree; ++p)
    matrices[p].fill(to_modes(p));

  std::vector<Spectrum> result(mesh.cells.size());
  for (unsigned f = 0; f < ranges.size(); ++f) {
    const Space &space = discretization.spaces[f];
    for (unsigned cell = 0; space.options.evolves && cell < result.size(); ++cell) {
      if (!space.lives_on(cell))
        continue;
      const unsigned p = nodal_degree(space, cell);
      std::vector<double> nodal;
      append_nodal_values(mesh, space, cell, discrete.x, nodal);
      const std::vector<double> sizes =
          mode_sizes(mesh.dim, p, transformed(mesh.dim, p + 1, nodal, matrices[p]));
      if (sizes[p] <= 1e-12 * std::max(ranges[f], discrete.scales[f]) ||
          sizes[p] <= result[cell].top * ranges[f])
        continue;
      // Over two degrees, since symmetry can remove every other mode. The mean tells nothing.
      const unsigned span = std::min(p - 1, 2U);
      result[cell] = {sizes[p] / std::max(ranges[f], sizes[p]),
                      span == 0 ? 0 : std::pow(sizes[p] / sizes[p - span], 1.0 / span)};
    }
  }
  return result;
}

} // namespace convecta::internal
