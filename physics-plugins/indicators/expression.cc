// eta = max |f| on the cell.
#include <convecta/advanced/indicator.h>

namespace convecta {
namespace {

class ExpressionIndicator : public Indicator {
public:
  explicit ExpressionIndicator(IndicatorSetup &setup)
      : f(setup.coefficient("Expression", "",
                            "With a factor cell_size, it falls as cells are halved.")),
        domain(setup.volume()) {}

  PerCell evaluate(Survey &survey) const override {
    return survey.maxima(domain, [&](const Point &at) { return abs(f(at)); });
  }

private:
  Coefficient<Scalar> f;
  Domain domain;
};

CONVECTA_PLUGIN(ExpressionIndicator, "expression",
                "The greatest size of an expression on each cell.");

} // namespace
} // namespace convecta
