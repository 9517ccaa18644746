// The fields of other runs, from their checkpoints: the section Stored fields.
#pragma once

#include "fe/stored_cells.h"
#include "solvers/discrete_problem.h"

namespace convecta::internal {

/// What a checkpoint says of the cells' shapes. The first ones had none.
struct StoredShapes {
  /// Gives the records of a checkpoint the shapes of their cells, as the state has moved them.
  static void add(SavedState &state, const DiscreteProblem &discrete);

  /// Throws if the checkpoint lacks them.
  static std::unique_ptr<StoredCells> cells_of(SavedState whole, const Origin &origin);

  static unsigned dimension(const Archive &archive);
  static bool is_axisymmetric(const Archive &archive);
};

/// The entries of one subsection.
struct StoredFieldSettings {
  explicit StoredFieldSettings(Reader &reader);

  std::string run, field;
  std::optional<double> outside;
};

/// Reads each subsection into Section::function.
void load_stored_fields(Section &root);

} // namespace convecta::internal
