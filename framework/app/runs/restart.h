// The entries Resume computation and Start from: where a run takes its first state from.
#pragma once

#include "app/case.h"

namespace convecta::internal {

/// Collective.
struct Restart {
  /// With a checkpoint, this also takes the case's mesh to the one to begin on.
  Restart(Case &problem, Log &log);

  /// What the output folder goes on from; null for a new run.
  const Archive *resumed() const { return resumes ? &state->archive : nullptr; }
  /// Takes what a solver has said about the fields that it found.
  void require_all_fields(bool is_complete) const;

  /// Whether the checkpoint comes from a release whose models defined some fields otherwise.
  bool has_older_models() const;

  /// For Start from, it has only the cells.
  std::optional<SavedState> state;

  /// The settings that differ from the checkpoint's; none if that does not tell.
  std::optional<std::vector<std::string>> changes;

  /// By the name of the field, for Start from: the quantities that the last of the states holds.
  std::map<std::string, std::string> quantities;
  std::size_t n_states = 0; ///< Before that one.

  bool resumes = false;
  Origin origin;
};

/// Adds what tells a checkpoint of this case from others, and what another case would start from.
/// Collective.
SavedState with_fingerprint(SavedState state, const Case &problem, const DiscreteProblem &discrete);

} // namespace convecta::internal
