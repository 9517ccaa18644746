// What the sections Stability and Solver/Continuation have found.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class Eigenvalue : public Postprocessor {
public:
  explicit Eigenvalue(PostprocessorSetup &setup)
      : index(setup.integer("Mode", "Counted from the fastest to grow.", 1, at_least(1)) - 1),
        is_frequency(setup.choice("Part", "The frequency is in cycles per time.",
                                  {"growth rate", "frequency"}) == "frequency") {}

  Real evaluate(Solution &solution) const override {
    const std::complex<double> lambda = solution.eigenvalue(index);
    return is_frequency ? lambda.imag() / (2 * M_PI) : lambda.real();
  }

private:
  unsigned index;
  bool is_frequency;
};

CONVECTA_PLUGIN(Eigenvalue, "eigenvalue",
                "How a small disturbance of a steady state grows or swings.");

class Fold : public Postprocessor {
public:
  explicit Fold(PostprocessorSetup &setup)
      : index(setup.integer("Number", "Counted along the branch.", 1, at_least(1)) - 1) {}

  Real evaluate(Solution &solution) const override { return solution.fold(index); }

private:
  unsigned index;
};

CONVECTA_PLUGIN(Fold, "fold",
                "The value of the constant at which an arclength continuation has turned back.");

} // namespace
} // namespace convecta
