// The plugin kind that approximately inverts one field's block of the Jacobian.
#pragma once

#include <convecta/parameters.h>
#include <convecta/plugin.h>
#include <convecta/tensors.h>

namespace convecta {

/// A value for each of this rank's own unknowns of a field. A node's components are neighbours.
using Numbers = std::vector<double>;

/// This rank's rows of a matrix, with global columns that rise in each row. The row of an unknown
/// that a condition fixes is that of the identity.
struct SparseRows {
  std::size_t size() const { return starts.size() - 1; }

  std::size_t first = 0, n_global = 0;
  std::vector<std::size_t> starts = {0};
  std::vector<int> columns;
  std::vector<double> values;
};

/// reaction u + div(velocity u - diffusivity grad u), at one point.
struct ScalarOperator {
  double reaction = 0;
  Coordinates velocity = {};
  double diffusivity = 0;
};

/// What a multiplier p meets at a point, in  A u + g grad p  and  -b div u + own_reaction p.
struct Saddle {
  ScalarOperator constrained; ///< A, as it acts on a gradient.
  double coupling = 0;        ///< g b
  double own_reaction = 0;
};

/// The derivative of one field's equations with respect to that field. Calls are collective.
class FieldBlock {
public:
  using Form = std::function<ScalarOperator(const Saddle &)>;

  virtual ~FieldBlock() = default;

  /// With the latest Jacobian. Fixed unknowns count as zero, and get zero.
  virtual void multiply(const Numbers &x, Numbers &y) const = 0;

  /// Its entries, which take much time and memory at a high degree.
  virtual SparseRows assembled() const = 0;

  /// For a continuous field: upwinded differences between the nodes, which stand for one component.
  virtual SparseRows low_order(unsigned component) const = 0;

  /// For a multiplier: an operator of your choice on its nodes, with no flux through boundaries.
  virtual SparseRows assembled(const Form &form) const = 0;

  /// The same by differences. It is held where a boundary leaves the constrained field free.
  virtual SparseRows low_order(const Form &form) const = 0;

  /// Whether the field diffuses.
  virtual bool is_elliptic() const { return false; }

  /// For a multiplier: between two plates that hold the constrained field, their distance.
  virtual double gap() const { return held_area > 0 ? 2 * volume / held_area : HUGE_VAL; }

  /// Over all ranks.
  virtual double sum(double value) const = 0;

  std::size_t size = 0;
  unsigned n_components = 0;
  bool is_continuous = false, is_multiplier = false;
  double diameter = 0; ///< Of the mesh.

  /// For a multiplier: that of its cells, and that of the faces which fix the constrained field.
  double volume = 0, held_area = 0;

  /// For a discontinuous field: the first unknown of each cell. It is empty on native simplices.
  std::vector<std::size_t> cell_starts;

  /// Whether the Krylov method admits an inverse that is not linear, such as an inner iteration.
  bool may_vary = false;
};

/// `Solver/Preconditioners/FIELD/Model` chooses one.
class Preconditioner : public Plugin {
public:
  static constexpr const char *kind = "preconditioner";
  using Input = Parameters;

  /// Fills in a solution that has its size already. All ranks call it together.
  using Inverse = std::function<void(const Numbers &right_side, Numbers &solution)>;

  /// What this returns serves for as long as the Jacobian changes little. It may keep the block,
  /// but not the plugin. Throw std::invalid_argument for a block that does not suit.
  virtual Inverse prepare(const FieldBlock &block) const = 0;
};

/// The one named "automatic" is asked for each field to which the user gives no preconditioner.
class DefaultPreconditioner : public Plugin {
public:
  static constexpr const char *kind = "default preconditioner";
  using Input = Parameters;

  /// The name of a Preconditioner whose entries all have defaults.
  virtual std::string choose(const FieldBlock &block) const = 0;
};

} // namespace convecta
