// A result that follows from other results.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class FormulaOfResults : public Postprocessor {
public:
  explicit FormulaOfResults(PostprocessorSetup &setup)
      : formula(setup.formula("Expression", "In constants and the names of other results, with "
                                            "underscores for their spaces.")) {}

  Real evaluate(Solution &solution) const override { return solution.value(formula); }

private:
  Formula formula;
};

CONVECTA_PLUGIN(FormulaOfResults, "formula", "An expression in other results.");

} // namespace
} // namespace convecta
