// SUPG for any equation: the residual  f0 - div f1  meets the test function  shift . grad v.
//
// f1 is known only at points. Its divergence is that of the polynomial through its values at the
// cell's Gauss points. So it needs no second derivatives, and is right for the flux of any plugin.
// The price is a first pass over the points, and a part of the Jacobian that couples them.
#pragma once

#include "assembly/cell_values.h"

namespace convecta::internal {

class Upwinding {
public:
  using Matrix = std::array<Place, 3>;

  void begin(const Rule &rule, const PointScratch &scratch);

  /// The first pass, after PointScratch::add_physics at each point. differentiate() ends it.
  void record(const Point &at, const CellValues &values, std::size_t q);
  void differentiate();

  /// The later passes. This adds the terms, whose derivatives hold the f1 of other points fixed.
  void add(const Point &at, const CellValues &values, std::size_t q) const;

  bool has(std::size_t slot) const { return !weighted_shifts[slot].empty(); }

  /// The test functions that a change of the f1 of a slot meets through its divergence, laid out as
  /// ShapeTable::by_sample.
  void test_functions(std::size_t slot, Basis basis, PaddedArray &table) const;

  /// For each upwinded slot and point: the shift in reference directions, times the weight.
  std::vector<std::vector<Place>> weighted_shifts;
  /// For each point: d(reference a) / d(x_j), on the moved mesh.
  std::vector<Matrix> inverses;

private:
  /// Calls `visit(other point, weight)` for the derivative along a reference direction at a point.
  template <class Visit> void for_each_weight(std::size_t q, unsigned a, const Visit &visit) const;

  /// Calls `visit(number of the slot, shift)` for each upwinded slot.
  template <class Visit>
  void for_each_shift(const Point &at, const PointScratch &scratch, const Visit &visit) const;

  const Rule *rule = nullptr;
  std::vector<double> line_derivative;
  std::vector<std::vector<Place>> fluxes;  ///< [slot][point][j]
  std::vector<std::vector<Matrix>> slopes; ///< [slot][point][a][j]
};

} // namespace convecta::internal
