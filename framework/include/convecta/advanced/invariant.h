// What must hold inside the code, whatever the input. Only the debug build checks it.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace convecta::internal {

#ifdef DEBUG
constexpr bool checks_invariants = true;
#else
constexpr bool checks_invariants = false;
#endif

[[noreturn]] inline void invariant_fails(const char *file, int line, const char *statement) {
  std::fprintf(stderr, "%s:%d: This is a fault of Convecta. It should hold that %s.\n", file, line,
               statement);
  std::abort();
}

} // namespace convecta::internal

/// The condition must not communicate, since it may fail on one rank alone.
#define CONVECTA_INVARIANT(condition, statement)                                                   \
  (!::convecta::internal::checks_invariants || (condition)                                         \
       ? void()                                                                                    \
       : ::convecta::internal::invariant_fails(__FILE__, __LINE__, statement))
