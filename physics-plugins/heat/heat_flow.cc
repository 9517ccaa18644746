// The integral of  -k grad T . n  over a boundary.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class HeatFlow : public Postprocessor {
public:
  explicit HeatFlow(PostprocessorSetup &setup)
      : T(setup.field<Scalar>("temperature")), boundary(setup.boundary()) {}

  Real evaluate(Solution &solution) const override { return -solution.flux(boundary, T); }

private:
  Field<Scalar> T;
  Domain boundary;
};

CONVECTA_PLUGIN(HeatFlow, "heat flow", "The heat conducted out through a boundary.");

} // namespace
} // namespace convecta
