#include "trilinos.h"

namespace convecta {
namespace {

class Lu : public Preconditioner {
public:
  explicit Lu(Parameters & /*in*/) {}

  Inverse prepare(const FieldBlock &block) const override {
    if (block.is_multiplier)
      throw std::invalid_argument("A field that enforces a constraint has no block of its own.");
    return [factors = ExactFactors(block.assembled())](const Numbers &b, Numbers &x) {
      factors.solve(b, x);
    };
  }
};

CONVECTA_PLUGIN(Lu, "lu",
                "Exact factors of the block. Costly, but it shows which field holds a solve up.");

} // namespace
} // namespace convecta
