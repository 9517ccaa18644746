// The residual and the Jacobian of one cell.
//
// Plugins are differentiated with respect to the inputs of a point, and never the unknowns of the
// cell. With N the values and gradients of the shape functions and D that point Jacobian, the
// block of two slots is  sum over points of  N' D N,  in which the parts of D that vanish on the
// whole cell are skipped.
#pragma once

#include "assembly/cell_values.h"

namespace convecta::internal {

class CellAssembler {
public:
  using Terms = std::function<void(const Point &, Site &)>;

  /// The rows and columns of one slot.
  struct Block {
    unsigned degree, size, offset;
    unsigned field, component;
    const unsigned *nodes;

    unsigned unknown(unsigned i) const { return nodes[i] + component; }
  };

  CellAssembler(const Discretization &discretization, const Sites &sites)
      : discretization(discretization), sites(sites), values(discretization, sites) {}

  /// Starts a cell, to which at least one integral must then be added.
  void begin(unsigned cell, const Values &x, bool with_jacobian);

  /// Adds an integral over the cell or one of its faces.
  void integrate(const Terms &terms, int face = no_face);

  /// The Terms of all physics plugins.
  static void all_physics(const Point &at, Site &site);

  std::vector<Block> blocks;
  std::size_t width = 0; ///< Of the residual and the Jacobian, with the padding of each block.
  PaddedArray residual, jacobian;

private:
  template <unsigned dim> void evaluate_points(const Terms &terms, std::size_t first_input);
  void contract_residual(const Rule &rule);
  const PaddedArray &physical_shapes(const Rule &rule, unsigned degree);
  void contract_block(std::size_t row, std::size_t column, const double *test, const double *trial);

  const Discretization &discretization;
  const Sites &sites;
  CellValues values;
  unsigned cell = 0;
  const Values *state = nullptr;
  bool with_jacobian = false, is_first_integral = true;

  PaddedArray outputs;     ///< [slot][sample]: weighted f0, and f1 in reference directions.
  PaddedArray derivatives; ///< [output][point][input], weighted.
  PaddedArray activity;    ///< [output][input]: zero where the derivative is so at all points.
  PaddedArray products;    ///< D N for one block.
  std::array<PaddedArray, highest_degree + 1> shapes_by_degree;
  std::array<bool, highest_degree + 1> has_shapes = {};
};

} // namespace convecta::internal
