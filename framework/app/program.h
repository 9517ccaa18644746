// The whole program, in the kernel's library so that plugins and tests link to the same code.
#pragma once

namespace convecta::internal {

enum Status { done = 0, check_missed = 1, bad_input = 2, run_failed = 3 };

/// Returns the exit status.
int run_program(int argc, char **argv);

} // namespace convecta::internal
