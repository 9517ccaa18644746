#include "app/program.h"
#include "runtime/instructions.h"

#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <memory>

namespace {

void require_instructions(int /*argc*/, char ** /*argv*/, char ** /*environment*/) {
  using namespace convecta::internal;
  if (processor_runs(kernel_instructions))
    return;
  dprintf(2,
          "Error: This program was built for %s, which this processor lacks. Build it on this "
          "machine, or with -DCONVECTA_ARCH=portable, or install the Debian package.\n",
          kernel_instructions);
  std::_Exit(run_failed);
}

/// The loader calls this before the initializers of any library, which may use those instructions.
[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = &require_instructions;

} // namespace

int main(int argc, char **argv) { return convecta::internal::run_program(argc, argv); }

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" void *__libc_malloc(std::size_t size);

/// Asks for huge pages under large blocks, those of MUMPS and Trilinos too. Faults of small pages
/// would take up to a fifth of a run. glibc can do this itself only by a variable of the
/// environment.
extern "C" void *malloc(std::size_t size) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  void *const block = __libc_malloc(size);
  if (void *start = block; block != nullptr && size >= 2 * huge_page) {
    std::align(huge_page, huge_page, start, size);
    madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
  }
  return block;
}
#endif
