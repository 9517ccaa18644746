// A postprocessor with a memory.
#include <convecta/postprocessor.h>

using namespace convecta;

class RowCount : public Postprocessor {
public:
  explicit RowCount(PostprocessorSetup & /*setup*/) {}

  Real evaluate(Solution &solution) const override {
    solution.memory().resize(1);
    return ++solution.memory()[0];
  }
};

CONVECTA_PLUGIN(RowCount, "row count", "How many rows there have been.");
