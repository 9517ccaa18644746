// The free strain  alpha (T - T0).
#include <convecta/elastic_law.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class ThermalStrain : public Physics, public FreeStrain {
public:
  explicit ThermalStrain(Setup &setup)
      : alpha(setup.property<Tensor>("Linear expansion", "1/K",
                                     "The mean since the reference temperature. In 2D, a third "
                                     "value is that across the plane.")),
        T(setup.coefficient("Temperature", "K", "That of the solid.", "temperature")),
        T0(setup.coefficient("Reference temperature", "K", "That at which there is no strain.")) {
    setup.field<Vector>("displacement");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  SymmetricTensor strain(const Point &at) const override {
    return (T(at) - T0(at)) * symmetrize(alpha(at));
  }

private:
  Property<Tensor> alpha;
  Coefficient<Scalar> T, T0;
};

CONVECTA_PLUGIN(ThermalStrain, "thermal strain", "The expansion of a solid with temperature.");

} // namespace
} // namespace convecta
