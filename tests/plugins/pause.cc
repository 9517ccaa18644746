#include <convecta/postprocessor.h>

#include <chrono>
#include <cstdlib>
#include <thread>

namespace convecta {
namespace {

/// Makes a run last, however fast the machine is.
class Pause : public Postprocessor {
public:
  explicit Pause(PostprocessorSetup & /*setup*/) {}

  Real evaluate(Solution & /*solution*/) const override {
    if (std::getenv("PAUSE") != nullptr)
      std::this_thread::sleep_for(std::chrono::seconds(2));
    return 0;
  }
};

CONVECTA_PLUGIN(Pause, "pause", "Waits at each row, if PAUSE is in the environment.");

} // namespace
} // namespace convecta
