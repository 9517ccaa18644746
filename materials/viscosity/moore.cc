// Moore (1959):  mu = mu_inf + (mu_0 - mu_inf) s,  with the structure s.
#include <convecta/material.h>
#include <convecta/structure.h>

namespace convecta {
namespace {

class Moore : public MaterialLaw {
public:
  explicit Moore(Setup &setup)
      : mu_0(setup.coefficient("Zero shear viscosity", "Pa s", "With full structure.", required,
                               positive)),
        mu_inf(setup.coefficient("Infinite shear viscosity", "Pa s", "With no structure.", required,
                                 positive)),
        s(setup) {}

  Real value(const Point &at) const override {
    return mu_inf(at) + (mu_0(at) - mu_inf(at)) * s(at);
  }

private:
  Coefficient<Scalar> mu_0, mu_inf;
  FluidStructure s;
};

CONVECTA_PLUGIN(Moore, "moore", "A viscosity that grows with the structure; see thixotropy.");

} // namespace
} // namespace convecta
