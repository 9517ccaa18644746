// The coarse levels come from the low-order matrix of each component. The finest level smooths the
// true block, by Chebyshev steps with the incomplete factors of those matrices. That makes up for
// most of what the low order misses, and copes with stretched cells.
#include "incomplete_factors.h"
#include "trilinos.h"

#include <numeric>
#include <random>

namespace convecta {
namespace {

class Cycle {
public:
  Cycle(const FieldBlock &block, unsigned n_steps, double threshold)
      : block(block), residual(block.size), change(block.size),
        part(block.size / block.n_components) {
    for (unsigned c = 0; c < block.n_components; ++c) {
      const SparseRows rows = block.low_order(c);
      factors.emplace_back(rows);
      coarse_levels.push_back({rows, {threshold, false}});
    }
    const double top = 1.15 * largest_eigenvalue(), bottom = top / 6;
    for (unsigned k = 0; k < n_steps; ++k)
      weights.push_back(2 / (top + bottom + (top - bottom) * std::cos(M_PI * (k + 0.5) / n_steps)));

    // Under strong advection, smoothed aggregates can make levels on which Gauss-Seidel explodes.
    if (!(growth() < 1e3))
      for (unsigned c = 0; c < block.n_components; ++c)
        coarse_levels[c] = {block.low_order(c), {threshold, false, false}};
  }

  void operator()(const Numbers &right_side, Numbers &x) {
    std::fill(x.begin(), x.end(), 0);
    for (std::size_t k = 0; k < weights.size(); ++k)
      smooth(k == 0 ? right_side : residual_of(right_side, x), weights[k], x);
    residual_of(right_side, x);
    for (std::size_t c = 0, n = block.n_components; c < n; ++c) {
      for (std::size_t i = 0; i < part.size(); ++i)
        part[i] = residual[i * n + c];
      coarse_levels[c].solve(part, part_change);
      for (std::size_t i = 0; i < part.size(); ++i)
        x[i * n + c] += part_change[i];
    }
    for (const double weight : weights)
      smooth(residual_of(right_side, x), weight, x);
  }

private:
  const Numbers &residual_of(const Numbers &right_side, const Numbers &x) {
    block.multiply(x, residual);
    std::transform(right_side.begin(), right_side.end(), residual.begin(), residual.begin(),
                   std::minus());
    return residual;
  }

  void smooth(const Numbers &imbalance, double weight, Numbers &x) {
    for (unsigned c = 0; c < block.n_components && block.size > 0; ++c)
      factors[c].solve(&imbalance[c], &change[c], block.n_components);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] += weight * change[i];
  }

  Numbers noise() const {
    std::minstd_rand generator; // NOLINT(cert-msc32-c,cert-msc51-cpp): runs are to repeat.
    Numbers x(block.size);
    for (double &value : x)
      value = std::uniform_real_distribution(-1.0, 1.0)(generator);
    return x;
  }

  double norm(const Numbers &x) const {
    return std::sqrt(block.sum(std::inner_product(x.begin(), x.end(), x.begin(), 0.0)));
  }

  /// That of the smoother times the block, by the power method.
  double largest_eigenvalue() {
    Numbers x = noise();
    double size = 1;
    for (unsigned iteration = 0; iteration < 7 && size > 0; ++iteration) {
      block.multiply(x, residual);
      std::fill(x.begin(), x.end(), 0);
      smooth(residual, 1 / size, x);
      size = norm(x);
    }
    return std::max(size, 1.0);
  }

  /// Of a cycle times the block, which would be 1 for an exact inverse.
  double growth() {
    Numbers x = noise(), product;
    const double before = norm(x);
    block.multiply(x, product);
    (*this)(product, x);
    return norm(x) / before;
  }

  const FieldBlock &block;
  std::vector<IncompleteFactors> factors;
  std::vector<AlgebraicMultigrid> coarse_levels;
  std::vector<double> weights;
  Numbers residual, change, part, part_change;
};

class Multigrid : public Preconditioner {
public:
  explicit Multigrid(Parameters &in)
      : n_steps(
            in.integer("Smoothing steps", "Before and after the coarse levels.", 1, between(1, 6))),
        threshold(in.number("Aggregation threshold", "", "Weaker couplings do not join two nodes.",
                            0.02, between(0, 1))) {}

  Inverse prepare(const FieldBlock &block) const override {
    return Cycle(block, n_steps, threshold);
  }

private:
  unsigned n_steps;
  double threshold;
};

CONVECTA_PLUGIN(
    Multigrid, "multigrid",
    "Algebraic multigrid on a low-order matrix. The default for a field that diffuses.");

} // namespace
} // namespace convecta
