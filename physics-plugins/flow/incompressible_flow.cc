// div u = 0
#include "flow.h"

namespace convecta {
namespace {

class IncompressibleFlow : public Flow {
public:
  explicit IncompressibleFlow(Setup &setup) : Flow(setup, Gauge::zero_mean) {}
};

CONVECTA_PLUGIN(IncompressibleFlow, "incompressible flow",
                "Navier-Stokes or Stokes flow. In a closed domain the pressure has zero mean.");

} // namespace
} // namespace convecta
