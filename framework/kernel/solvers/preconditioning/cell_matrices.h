// Dense matrices of cells, made from the point Jacobians that the products use.
#pragma once

#include "assembly/matrix_free/batch_product.h"
#include "solvers/preconditioning/vertex_level.h"

#include <convecta/advanced/coupled_preconditioner.h>

namespace convecta::internal {

/// One matrix for each lane of a Batch, on the nodes of the slots of some fields.
class LaneMatrices {
public:
  /// Returns whether the batch has any term within these fields.
  bool compute(const Batch &batch, const FieldSet &fields, BatchProduct &product);

  /// Adds that share of the diffusion which would cancel the skew part of each slot's own block.
  /// Multipliers get none.
  void add_diffusion(double share, const std::vector<Space> &spaces);

  /// See CoupledBlock::Damping.
  void shift_diagonal(const Batch &batch, const CoupledBlock::Damping &damping,
                      const std::vector<Space> &spaces);

  /// The Galerkin product for the functions of the vertices.
  void project(const LaneMatrices &fine, const VertexLevel &level);

  /// The unknown of each row, which may be a derived one.
  std::vector<unsigned> unknowns(const Discretization &discretization, unsigned cell) const;

  /// The entries follow column by column, `batch_size` apart.
  const double *of_lane(unsigned lane) const { return &values[lane]; }

private:
  struct Block {
    unsigned field, component, first, size;
    Basis basis;
  };

  double *at(std::size_t row, std::size_t column) {
    return &values[(column * n_rows + row) * batch_size];
  }

  std::vector<Block> blocks;
  std::size_t n_rows = 0;
  PaddedArray values, half_projected;
};

/// Brings a matrix from the nodes of a cell to the free unknowns that these depend on.
class Condenser {
public:
  Condenser(const NodalUnknowns &unknowns, const Constraints &constraints);

  /// The nodes that the rows reach, rising.
  const std::vector<unsigned> &nodes_of(const std::vector<unsigned> &rows);

  /// The entries follow column by column, `stride` apart. The result lasts until the next call.
  CellMatrix operator()(const std::vector<unsigned> &rows, const double *entries,
                        std::size_t stride);

private:
  struct Share {
    unsigned row, target;
    double weight;
  };

  static constexpr unsigned none = -1;

  const NodalUnknowns &unknowns;
  const Constraints &constraints;
  std::vector<unsigned> node_of; ///< For each unknown.
  std::vector<unsigned> offsets; ///< For each node of the present cell.
  std::vector<unsigned> nodes;
  std::vector<Share> shares;
  PaddedArray column, result;
};

} // namespace convecta::internal
