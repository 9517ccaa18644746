// The section Checkpointing, and the signals that ask for a checkpoint.
#pragma once

#include "input/scope.h"

namespace convecta::internal {

struct CheckpointSettings {
  CheckpointSettings() = default;
  CheckpointSettings(Section &section, const Scope &scope);

  bool is_given = false;
  unsigned steps = 0; ///< 0 for none by the count of steps.
  double seconds = HUGE_VAL;
};

/// While it lives, SIGTERM and SIGUSR1 are taken as requests. A second SIGTERM ends the process.
class CheckpointTimer {
public:
  CheckpointTimer(const CheckpointSettings &settings, double seconds);
  CheckpointTimer(const CheckpointTimer &) = delete;
  CheckpointTimer &operator=(const CheckpointTimer &) = delete;
  ~CheckpointTimer();

  enum class Request { none, checkpoint, checkpoint_and_stop };

  /// After each step. Collective.
  Request poll(unsigned step, double seconds, bool is_last);

private:
  CheckpointSettings settings;
  double last_seconds;
};

} // namespace convecta::internal
