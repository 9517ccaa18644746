// m(s) = sum( eta / lambda^2 exp(-s / lambda) )
#include <convecta/polymer.h>

namespace convecta {
namespace {

class ExponentialMemory : public Memory {
public:
  explicit ExponentialMemory(Setup &setup)
      : eta(setup.numbers("Viscosity", "Pa s", "One for each mode.", 0, required, positive)),
        lambda(setup.numbers("Relaxation time", "s", "One for each mode.", 0, required, positive)) {
    if (eta.empty() || lambda.size() != eta.size())
      setup.reject("Relaxation time", "Give as many values as Viscosity has: one for each mode.");
  }

  double value(double s) const override {
    double sum = 0;
    for (std::size_t k = 0; k < eta.size(); ++k)
      sum += eta[k] / (lambda[k] * lambda[k]) * std::exp(-s / lambda[k]);
    return sum;
  }

  std::pair<double, double> times() const override {
    const auto [shortest, longest] = std::minmax_element(lambda.begin(), lambda.end());
    return {*shortest, *longest};
  }

private:
  std::vector<double> eta, lambda;
};

CONVECTA_PLUGIN(ExponentialMemory, "exponential memory", "The Memory of a set of Maxwell modes.");

} // namespace
} // namespace convecta
