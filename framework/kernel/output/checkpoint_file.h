// A SavedState on disk. doc/checkpoints.md gives the format, which every later release must read.
#pragma once

#include "solvers/discrete_problem.h"

#include <filesystem>

namespace convecta::internal {

/// Where the one before a checkpoint is kept.
std::filesystem::path previous_checkpoint(const std::filesystem::path &path);

std::filesystem::path checkpoint_of_earlier_run(const std::filesystem::path &path);

/// Renames those of an earlier run, so that no resume takes them for this run's. For one rank.
void set_checkpoints_aside(const std::filesystem::path &path);

/// The file takes its name only when it is complete and on the disk. The archive is the first
/// rank's. Collective.
void write_checkpoint(const std::filesystem::path &path, const SavedState &state);

/// Every rank gets the archive and a share of the cells. Collective.
SavedState read_checkpoint(const std::filesystem::path &path, const Origin &asked_at);

/// With all of its cells, for this rank alone.
SavedState read_whole_checkpoint(const std::filesystem::path &path, const Origin &asked_at);

} // namespace convecta::internal
