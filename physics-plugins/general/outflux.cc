// The integral of  -f1 . n  over a boundary.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class Outflux : public Postprocessor {
public:
  explicit Outflux(PostprocessorSetup &setup)
      : component(setup.chosen_field("Field", "A scalar field.")[0]), boundary(setup.boundary()) {
    if (component.kind != FieldKind::scalar)
      setup.reject("Field", "This must be a scalar.");
  }

  Real evaluate(Solution &solution) const override {
    return -solution.flux(boundary, Field<Scalar>{component.field});
  }

private:
  Component component;
  Domain boundary;
};

CONVECTA_PLUGIN(Outflux, "outflux", "How much of any scalar diffuses out through a boundary.");

} // namespace
} // namespace convecta
