#include "incomplete_factors.h"

namespace convecta {
namespace {

class Ilu : public Preconditioner {
public:
  explicit Ilu(Parameters & /*in*/) {}

  Inverse prepare(const FieldBlock &block) const override {
    return [factors = IncompleteFactors(block.assembled())](const Numbers &b, Numbers &x) {
      factors.solve(b.data(), x.data());
    };
  }
};

CONVECTA_PLUGIN(
    Ilu, "ilu",
    "Incomplete LU factors on each rank. The default for a field that does not diffuse.");

} // namespace
} // namespace convecta
