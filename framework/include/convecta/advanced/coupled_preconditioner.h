// The plugin kind that approximately inverts the Jacobian's block of several fields together.
#pragma once

#include <convecta/advanced/factorization.h>
#include <convecta/tensors.h>

namespace convecta {
inline namespace advanced {

/// The unknowns of some fields on one rank: those that it owns, and its ghosts.
struct NodalUnknowns {
  /// The components of one field at one node. They follow each other.
  struct Node {
    unsigned first, size, field;
  };

  const Layout *layout = nullptr;
  std::vector<Node> nodes;   ///< Those that have a free unknown, in the order of the layout.
  std::vector<char> is_free; ///< For each unknown. The others count as zero, and get zero.
};

/// The part of a matrix that one cell, or one of its faces, adds.
struct CellMatrix {
  const std::vector<unsigned> &nodes; ///< Indices into NodalUnknowns::nodes, rising.

  /// Column by column, `step` apart. Rows and columns run over the unknowns of each node in turn.
  const double *values;
  std::size_t step;
};

/// The derivative of the equations of some fields with respect to these fields, on two levels: as
/// it is, and for continuous fields of degree 1 on the same cells. Calls are collective.
class CoupledBlock {
public:
  struct FieldTraits {
    bool is_multiplier = false, is_global = false;
    bool is_on_faces = false; ///< Of a multiplier that has no equation inside the cells.
    double size = 0;          ///< Typical of its values.
  };

  /// What the matrices gain beside the Jacobian, in all equations but those of multipliers.
  struct Damping {
    /// Shares of the artificial diffusion that would cancel their skew part.
    double fine_diffusion, coarse_diffusion;

    /// The share by which the fine diagonal grows in a cube at degree 2. It is scaled down at a
    /// higher degree and in a stretched cell, whose smooth modes it would otherwise outweigh.
    double shift;
    double least_shift; ///< A further share, which is the same in every cell.
  };

  virtual ~CoupledBlock() = default;

  /// With the latest Jacobian. It reads what this rank owns of x, and may change the rest. Both
  /// have the size of the layout.
  virtual void multiply(Values &x, Values &y) const = 0;

  /// Visits the fine nodes that each of this rank's cells couples.
  virtual void for_each_cell(const std::function<void(const std::vector<unsigned> &)> &) const = 0;

  /// Visits this rank's fine matrices, and returns its part of the coarse one. That is stabilized
  /// and regular, and it keeps its pattern and its address.
  virtual CompressedRows &assemble(const Damping &damping,
                                   const std::function<void(const CellMatrix &)> &visit) = 0;

  /// A residual on the coarse unknowns that this rank owns, from one on the fine ones.
  virtual Values restricted(const Values &residual) const = 0;
  virtual void add_prolonged(Values coarse_change, Values &change) const = 0;

  /// The direct solver, for a level of your own.
  virtual std::unique_ptr<DirectSolver> analyse(const CompressedRows &pattern) const = 0;

  unsigned dimension = 0;
  NodalUnknowns fine, coarse;
  std::vector<Coordinates> coarse_places; ///< Of the nodes that this rank owns.
  std::vector<FieldTraits> fields;        ///< All of the case.
  Values row_sizes;                       ///< Typical of the terms of each fine equation.
};

/// `Solver/Preconditioner` chooses one. It gets each group of fields that act on each other.
class CoupledPreconditioner : public Plugin {
public:
  static constexpr const char *kind = "coupled preconditioner";
  using Input = Parameters;

  /// All ranks call its members together.
  class Inverse {
  public:
    virtual ~Inverse() = default;

    /// Takes up the present Jacobian. It comes before the first apply().
    virtual void update() = 0;

    /// On the unknowns that this rank owns. Both have the size of the layout, and the solution
    /// comes as zero.
    virtual void apply(const Values &right_side, Values &solution) = 0;
  };

  /// What this returns serves for as long as the same unknowns are free. It may keep the block,
  /// but not the plugin.
  virtual std::unique_ptr<Inverse> prepare(CoupledBlock &block) const = 0;
};

} // namespace advanced
} // namespace convecta
