#include "output/checkpoint_timer.h"

#include "input/reader.h"

#include <convecta/advanced/ranks.h>

#include <atomic>
#include <csignal>
#include <ctime>

namespace convecta::internal {
namespace {

std::atomic<bool> wants_checkpoint = false, wants_stop = false;
std::atomic<std::time_t> time_of_stop = 0;

/// A second SIGTERM ends the run at once, unless it is an echo of the first: a scheduler may signal
/// both the run and its parent, which passes that on.
void note_signal(int signal) {
  constexpr std::time_t seconds_of_an_echo = 1;
  if (signal != SIGTERM) {
    wants_checkpoint = true;
  } else if (!wants_stop.exchange(true)) {
    time_of_stop = std::time(nullptr);
  } else if (std::time(nullptr) > time_of_stop + seconds_of_an_echo) {
    std::signal(SIGTERM, SIG_DFL);
    std::raise(SIGTERM);
  }
}

void handle_signals(void (*handler)(int)) {
  for (const int signal : {SIGTERM, SIGUSR1}) {
    struct sigaction action = {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

} // namespace

CheckpointSettings::CheckpointSettings(Section &section, const Scope &scope)
    : is_given(section.is_given) {
  if (!is_given)
    return;
  Reader reader(section, scope);
  Parameters in(reader);
  steps = in.integer("Steps between checkpoints", "In rows of the statistics; 0 for no limit.", 0,
                     non_negative);
  seconds = in.number("Seconds between checkpoints", "s", "In wall time.", 1800, non_negative);
}

CheckpointTimer::CheckpointTimer(const CheckpointSettings &settings, double seconds)
    : settings(settings), last_seconds(seconds) {
  handle_signals(note_signal);
}

CheckpointTimer::~CheckpointTimer() { handle_signals(SIG_DFL); }

CheckpointTimer::Request CheckpointTimer::poll(unsigned step, double seconds, bool is_last) {
  const bool is_due = wants_checkpoint.exchange(false) || (is_last && settings.is_given) ||
                      (settings.steps > 0 && step % settings.steps == 0) ||
                      seconds >= last_seconds + settings.seconds;
  const std::vector<double> votes = ranks::max({is_due ? 1.0 : 0, wants_stop ? 1.0 : 0});
  if (votes[0] + votes[1] == 0)
    return Request::none;
  last_seconds = seconds;
  return votes[1] > 0 && !is_last ? Request::checkpoint_and_stop : Request::checkpoint;
}

} // namespace convecta::internal
