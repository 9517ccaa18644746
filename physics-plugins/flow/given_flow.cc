#include "flow_quantities.h"

#include <convecta/physics.h>

namespace convecta {
namespace {

class GivenFlow : public Physics {
public:
  explicit GivenFlow(Setup &setup) {
    FieldOptions options;
    options.evolves = false;
    const Field<Vector> u = setup.unknown<Vector>("velocity", "m/s", options);
    setup.give(u, "Velocity", "m/s", "On a moving mesh, that at the point which was at x, y, z.");
    define_flow_quantities(setup, u);
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}
};

CONVECTA_PLUGIN(GivenFlow, "given flow", "A velocity from a formula, to carry other fields.");

} // namespace
} // namespace convecta
