// The point Jacobians of up to eight integrals of the same kind, one in each lane.
#pragma once

#include "assembly/cell_assembler.h"
#include "assembly/matrix_free/sum_factorization.h"

namespace convecta::internal {

/// Part 0 of a slot is its value, part 1 + j its derivative along x_j, and part 1 + dim its
/// Laplacian. A stream is a function of the point. Equal ones are stored once, and zeros not at
/// all.
struct Batch {
  static constexpr unsigned most_parts = 5;
  static constexpr int no_stream = -1;

  struct Slot {
    unsigned field, component, size;
    Basis basis;
    const SumFactorization *shapes; ///< Null if the size is 0.
    std::size_t first_node;
  };

  /// The derivative of an output with respect to an input, times the weight of the point.
  struct Term {
    unsigned short row, row_part, column, column_part;
    int stream;
  };

  const double *stream(int index) const { return &streams[index * rule->size() * batch_size]; }

  double at(int index, std::size_t q, unsigned lane) const {
    return index == no_stream ? 0 : stream(index)[q * batch_size + lane];
  }

  unsigned unknown(const Slot &slot, unsigned node, unsigned lane) const {
    return nodes[slot.first_node + node * batch_size + lane] + slot.component;
  }

  std::vector<unsigned> unknowns(const Slot &slot, unsigned lane) const {
    std::vector<unsigned> all(slot.size);
    for (unsigned i = 0; i < slot.size; ++i)
      all[i] = unknown(slot, i, lane);
    return all;
  }

  const Rule *rule = nullptr;
  bool is_between_cells = false;
  std::vector<unsigned> cells;
  std::vector<Slot> slots;
  std::vector<unsigned> nodes; ///< Unused lanes repeat the first.
  std::vector<Term> terms;     ///< In the order of row, column and column part.

  /// d(reference a) / d(x_j), and the Laplacian of each reference coordinate.
  std::array<std::array<int, 3>, 3> inverse = {};
  std::array<int, 3> drift = {};
  PaddedArray streams;

  /// See Upwinding: the derivatives of f1, in the same order, and its members of these names.
  std::vector<Term> flux_terms;
  std::vector<std::array<int, 3>> weighted_shifts;
  std::array<std::array<int, 3>, 3> moved_inverse = {};
};

/// Sorts the integrals of a linearization into batches.
class BatchBuilder {
public:
  /// It keeps the terms in the `rows` of those fields, and reuses the memory of the batches.
  BatchBuilder(const LocalMesh &mesh, const FieldSet &rows, std::vector<Batch> &batches)
      : mesh(mesh), rows(rows), batches(batches) {}

  void add(const CellAssembler::PointJacobians &integral);

  /// Completes the batches, and makes ready for the next linearization.
  void finish();

private:
  struct Draft {
    Batch batch;
    std::vector<int> stream_of, flux_stream_of; ///< By row, column and their parts.
  };

  Draft &draft_for(const CellAssembler::PointJacobians &integral);
  void add_upwinding(const CellAssembler::PointJacobians &integral, Draft &draft) const;
  void close(Draft &draft);

  const LocalMesh &mesh;
  const FieldSet &rows;
  std::vector<Batch> &batches;
  std::size_t n_closed = 0;
  /// By rule, zone and the kinds of the bases.
  std::map<std::pair<const Rule *, std::vector<unsigned>>, Draft> drafts;
  std::map<std::pair<const Rule *, unsigned>, SumFactorization> all_shapes;
};

} // namespace convecta::internal
