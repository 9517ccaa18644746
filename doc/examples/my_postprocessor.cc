// The standard deviation of the temperature:  sqrt( mean( (T - mean(T))^2 ) ).
#include <convecta/postprocessor.h>

using namespace convecta;

class MyPostprocessor : public Postprocessor {
public:
  explicit MyPostprocessor(PostprocessorSetup &setup)
      : T(setup.field<Scalar>("temperature")), domain(setup.volume_or_boundary()) {}

  Real evaluate(Solution &solution) const override {
    const Real mean = solution.mean(domain, [&](const Point &at) { return at.value(T); });
    return sqrt(solution.mean(domain, [&](const Point &at) { return pow(at.value(T) - mean, 2); }));
  }

private:
  Field<Scalar> T;
  Domain domain;
};

CONVECTA_PLUGIN(MyPostprocessor, "my postprocessor", "How uneven the temperature is.");
