// A coupled preconditioner of a user: the exact inverse of a small block, on one rank.
#include <convecta/advanced/coupled_preconditioner.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <algorithm>

namespace {

using namespace convecta;

class DenseFactors : public CoupledPreconditioner::Inverse {
public:
  explicit DenseFactors(CoupledBlock &block) : block(block) {}

  void update() override {
    const std::vector<char> &is_free = block.fine.is_free;
    factors.reinit(static_cast<int>(is_free.size()));
    block.assemble({0, 0, 0, 0}, [&](const CellMatrix &cell) { add(cell); });
    for (unsigned i = 0; i < is_free.size(); ++i)
      if (is_free[i] == 0)
        factors(i, i) = 1;
    factors.compute_lu_factorization();
  }

  void apply(const Values &right_side, Values &solution) override {
    dealii::Vector<double> x(right_side.data(), right_side.data() + factors.m());
    factors.solve(x);
    std::copy(x.begin(), x.end(), solution.data());
  }

private:
  void add(const CellMatrix &cell) {
    std::vector<unsigned> unknowns;
    for (const unsigned node : cell.nodes)
      for (unsigned c = 0; c < block.fine.nodes[node].size; ++c)
        unknowns.push_back(block.fine.nodes[node].first + c);
    for (std::size_t j = 0; j < unknowns.size(); ++j)
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        factors(unknowns[i], unknowns[j]) += cell.values[j * cell.step + i];
  }

  CoupledBlock &block;
  dealii::LAPACKFullMatrix<double> factors;
};

class DenseInverse : public CoupledPreconditioner {
public:
  explicit DenseInverse(Parameters & /*parameters*/) {}

  std::unique_ptr<Inverse> prepare(CoupledBlock &block) const override {
    return std::make_unique<DenseFactors>(block);
  }
};

CONVECTA_PLUGIN(DenseInverse, "dense inverse", "LU factors of the whole block.");

} // namespace
