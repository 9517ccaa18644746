// The whole program, in the kernel's library so that plugins and tests link to the same code.
#pragma once

namespace convecta::internal {

/// Returns the exit status.
int run_program(int argc, char **argv);

} // namespace convecta::internal
