// Shape functions at the points of a rule, applied one direction after the other. Each entry of
// an array is a group of numbers, one for each cell of a batch.
#pragma once

#include "mesh/reference_cell.h"

namespace convecta::internal {

/// A whole number of packs. Several at once spread the cost of the loops around them.
constexpr std::size_t batch_size = 8;
using PerCell = Packs<batch_size>;

class SumFactorization {
public:
  SumFactorization(const Rule &rule, Basis basis);

  /// Gives the values, and then the derivatives along each reference direction if `n_parts` > 1.
  void evaluate(const double *nodal, unsigned n_parts, double *samples) const;

  /// The transpose. It may overwrite the samples.
  void integrate(double *samples, unsigned n_parts, double *nodal) const;

  /// For a nodal basis.
  void second_derivative(const double *nodal, unsigned a, unsigned b, double *samples) const;

  /// From values to a derivative at the points, or else adds the transpose to the values.
  void sweep_points(unsigned d, bool to_derivative, double *samples) const;

  /// The sum over the points of the size of each part of each shape function: [part][shape].
  std::vector<double> sizes;

private:
  /// Between arrays whose directions before d are at the points, and those after d at the nodes.
  void sweep(unsigned d, unsigned order, bool to_points, const double *from, double *to,
             bool add = false) const;

  double *scratch(unsigned d, unsigned part) const { return &buffer[(3 * d + part) * length]; }

  const Rule &rule;
  Basis basis;
  std::size_t length;
  /// By direction and order of the derivative.
  std::array<std::array<std::vector<double>, 3>, 3> forward, backward;
  /// With as many points as nodes along each line, the values at the points fix the derivatives
  /// there. That takes fewer sweeps than going back to the nodes for each.
  bool is_collocated = false;
  std::array<std::vector<double>, 3> differentiation, differentiation_transposed;
  mutable PaddedArray buffer;
};

} // namespace convecta::internal
