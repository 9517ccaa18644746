// Divides each equation by its entry on the diagonal, as Jacobi's method does.
#include <convecta/advanced/preconditioner.h>

using namespace convecta;

class MyPreconditioner : public Preconditioner {
public:
  explicit MyPreconditioner(Parameters & /*in*/) {}

  Inverse prepare(const FieldBlock &block) const override {
    const SparseRows rows = block.assembled();
    Numbers diagonal(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
        if (static_cast<std::size_t>(rows.columns[k]) == rows.first + i)
          diagonal[i] = rows.values[k];
    return [diagonal](const Numbers &right_side, Numbers &solution) {
      for (std::size_t i = 0; i < solution.size(); ++i)
        solution[i] = right_side[i] / diagonal[i];
    };
  }
};

CONVECTA_PLUGIN(MyPreconditioner, "my preconditioner", "The inverse of the diagonal.");
