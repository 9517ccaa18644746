#include "staged_solver.h"

namespace convecta::factorization {
namespace {

class Direct : public Factorization {
public:
  explicit Direct(Parameters & /*in*/) {}

  std::unique_ptr<DirectSolver> analyse(const CompressedRows &pattern, Precision precision,
                                        const Structure &structure) const override {
    if (structure.is_symmetric || structure.n_stages == 1)
      return scaling_solver(pattern, precision, structure.is_symmetric);
    return staged_solver(pattern, precision, structure.stage_of, structure.n_stages);
  }
};

CONVECTA_PLUGIN(Direct, "direct",
                "A multifrontal method within each rank, and MUMPS between them.");

} // namespace
} // namespace convecta::factorization
