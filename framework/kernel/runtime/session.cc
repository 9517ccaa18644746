#include "runtime/session.h"

#include <deal.II/base/exceptions.h>
#include <deal.II/base/mpi.h>

#include <dlfcn.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

namespace convecta::internal {
namespace {

/// Without a launcher, Open MPI would start a daemon and probe for networks, which takes a second.
void start_quickly_if_alone() {
  for (const char *sign : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(sign) != nullptr)
      return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // All runs without a launcher would share one folder, and remove it under each other.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Nor does it need the list of the machine's devices.
  setenv("HWLOC_COMPONENTS", "-linux:pci,-linux:io,-pci", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

/// The ranks use the cores, unless the user says otherwise.
void limit_blas_threads() {
  if (void *set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
      set_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr)
    reinterpret_cast<void (*)(int)>(set_threads)(1);
}

} // namespace

struct Session::Libraries {
  Libraries(int argc, char **argv) : deal_ii(argc, argv, 1) {}

  dealii::Utilities::MPI::MPI_InitFinalize deal_ii;
  MPI_Comm for_errors = MPI_COMM_NULL;
};

Session::Session(char **argv) {
  start_quickly_if_alone();
  // PETSc would take options such as --help for its own.
  libraries = std::make_unique<Libraries>(1, argv);
  MPI_Comm_dup(MPI_COMM_WORLD, &libraries->for_errors);
  dealii::deal_II_exceptions::suppress_stacktrace_in_exceptions();
  limit_blas_threads();
  // A file that outgrows its quota is then a failed write, and gets a message.
  std::signal(SIGXFSZ, SIG_IGN);
}

Session::~Session() { MPI_Comm_free(&libraries->for_errors); }

bool Session::all_ranks_arrive() const {
  using namespace std::chrono_literals;
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(libraries->for_errors, &barrier);
  int is_done = 0;
  for (const auto deadline = std::chrono::steady_clock::now() + 20s;
       is_done == 0 && std::chrono::steady_clock::now() < deadline;
       std::this_thread::sleep_for(1ms))
    MPI_Test(&barrier, &is_done, MPI_STATUS_IGNORE);
  return is_done != 0;
}

void Session::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

} // namespace convecta::internal
