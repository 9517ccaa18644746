// A sweep as a job array.
#pragma once

#include "app/command_line.h"

#include <filesystem>

namespace convecta::internal {

constexpr const char *slurm_script_opening =
    "#!/bin/bash\n# Add the time, partition and account here, or give them to sbatch.\n";

/// Each task runs this program on one row, with --only, from the present working folder.
std::string slurm_script(const CommandLine &command_line, const std::filesystem::path &program,
                         const std::filesystem::path &folder, std::size_t n_rows);

} // namespace convecta::internal
