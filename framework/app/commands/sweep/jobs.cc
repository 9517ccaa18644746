#include "app/commands/sweep/jobs.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <thread>
#include <utility>

namespace convecta::internal {
namespace {

constexpr int cannot_execute = 127;

volatile std::sig_atomic_t sweep_signal = 0;

void note_sweep_signal(int number) { sweep_signal = number; }

std::vector<std::string> variables_of_the_user() noexcept {
  std::vector<std::string> variables;
  for (char **next = environ; *next != nullptr; ++next)
    if (std::string_view(*next).rfind("PMI", 0) != 0)
      variables.emplace_back(*next);
  // A run uses one thread anyway, but the idle ones would spin at its start, beside other runs.
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr)
    variables.emplace_back("OPENBLAS_NUM_THREADS=1");
  return variables;
}

/// As it was before MPI added to it, which would keep a job from starting its own ranks.
const std::vector<std::string> first_environment = variables_of_the_user();

std::vector<char *> pointers_to(std::vector<std::string> &words) {
  std::vector<char *> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i)
    pointers[i] = words[i].data();
  return pointers;
}

} // namespace

Jobs::Jobs() {
  for (const int number : {SIGINT, SIGTERM})
    std::signal(number, note_sweep_signal);
}

Jobs::~Jobs() {
  for (const int number : {SIGINT, SIGTERM})
    std::signal(number, SIG_DFL);
}

bool Jobs::are_interrupted() { return sweep_signal != 0; }

void Jobs::start(std::size_t id, std::vector<std::string> command, bool is_launcher,
                 const std::filesystem::path &output) {
  std::vector<std::string> variables = first_environment;
  const std::vector<char *> words = pointers_to(command), environment = pointers_to(variables);
  const std::string complaint = "Error: Cannot run " + command[0] + ".\n";
  const int file = open(output.c_str(), O_CREAT | O_WRONLY | O_TRUNC | O_CLOEXEC, 0666);
  const pid_t parent = getpid(), child = file < 0 ? -1 : fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, is_launcher ? SIGTERM : SIGKILL);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), 0);
    dup2(file, 1);
    dup2(file, 2);
    if (getppid() == parent)
      execvpe(words[0], words.data(), environment.data());
    [[maybe_unused]] const ssize_t written = write(2, complaint.data(), complaint.size());
    _exit(cannot_execute);
  }
  const int error = errno;
  if (file >= 0)
    close(file);
  if (child < 0)
    throw std::system_error(error, std::generic_category(),
                            "Cannot start a run in " + output.parent_path().string());
  running[child] = id;
}

Jobs::Ending Jobs::wait_for_one() {
  using namespace std::chrono_literals;
  for (;; std::this_thread::sleep_for(5ms)) {
    const bool passes_signal = are_interrupted() && !std::exchange(has_passed_signal, true);
    for (auto job = running.begin(); passes_signal && job != running.end(); ++job)
      kill(job->first, SIGTERM);
    for (auto job = running.begin(); job != running.end(); ++job)
      if (int status = -1; waitpid(job->first, &status, WNOHANG) != 0) {
        const Ending ending = {job->second, status};
        running.erase(job);
        return ending;
      }
  }
}

} // namespace convecta::internal
