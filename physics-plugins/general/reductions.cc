// One number from an expression over a volume or a boundary.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class Reduction : public Postprocessor {
public:
  explicit Reduction(PostprocessorSetup &setup)
      : f(setup.coefficient("Expression", "", "In place, fields and properties.")),
        domain(setup.volume_or_boundary()) {}

protected:
  Coefficient<Scalar> f;
  Domain domain;
};

class Integral : public Reduction {
public:
  using Reduction::Reduction;

  Real evaluate(Solution &solution) const override { return solution.integral(domain, f); }
};

CONVECTA_PLUGIN(Integral, "integral", "The integral of an expression.");

class Mean : public Reduction {
public:
  using Reduction::Reduction;

  Real evaluate(Solution &solution) const override { return solution.mean(domain, f); }
};

CONVECTA_PLUGIN(Mean, "mean", "The mean of an expression.");

class Maximum : public Reduction {
public:
  using Reduction::Reduction;

  Real evaluate(Solution &solution) const override { return solution.maximum(domain, f); }
};

CONVECTA_PLUGIN(Maximum, "maximum", "The greatest value of an expression, between nodes too.");

class Minimum : public Reduction {
public:
  using Reduction::Reduction;

  Real evaluate(Solution &solution) const override {
    return -solution.maximum(domain, [&](const Point &at) { return -f(at); });
  }
};

CONVECTA_PLUGIN(Minimum, "minimum", "The least value of an expression, between nodes too.");

} // namespace
} // namespace convecta
