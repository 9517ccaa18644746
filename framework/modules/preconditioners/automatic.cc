#include <convecta/advanced/preconditioner.h>

namespace convecta {
namespace {

class Automatic : public DefaultPreconditioner {
public:
  explicit Automatic(Parameters & /*in*/) {}

  std::string choose(const FieldBlock &block) const override {
    if (block.is_multiplier && block.n_components == 1)
      return "schur complement";
    if (block.may_vary && block.sum(static_cast<double>(block.cell_starts.size())) > 0)
      return "downwind";
    return block.is_elliptic() ? "multigrid" : "ilu";
  }
};

CONVECTA_PLUGIN(
    Automatic, "automatic",
    "A Schur complement for a multiplier, multigrid for a field that diffuses, downwind for a "
    "discontinuous one, and else ILU.");

} // namespace
} // namespace convecta
