// For a constrained field with the operator  sigma + v . grad - div(mu grad),
//   -S^-1 = M(1 / mu)^-1 + M^-1 F(sigma / w, v / w) L(1 / w)^-1,
// where M is a mass matrix, L a Laplacian, and F the first two terms of that operator. That is the
// form of Cahouet and Chabard for short time steps, and the pressure convection-diffusion form of
// Kay, Loghin and Wathen for steady flow. F is conservative, which gives it the Robin condition of
// Elman and Tuminaro at an inflow. The weight w is sigma, plus a rate that is the same everywhere.
// Sigma includes the drag of the walls, which rules the long waves of the pressure in a slender
// duct.
#include "incomplete_factors.h"
#include "trilinos.h"

namespace convecta {
namespace {

/// The second term. Without advection it is symmetric.
class LongWaves {
public:
  /// The mean of |v| / diameter is the `rate`.
  LongWaves(const FieldBlock &block, double rate)
      : gap(std::min(block.gap(), block.diameter)), rate(rate),
        // The reaction is too small to matter, except that it fixes a level that floats.
        laplacian(block.low_order([&](const Saddle &at) {
          const double mobility = std::abs(at.coupling) / weight(at);
          return ScalarOperator{1e-2 * mobility / std::pow(block.diameter, 2), {}, mobility};
        }),
                  {0.05, true}) {
    if (rate == 0)
      return;
    mass.emplace(block.assembled([](const Saddle & /*at*/) { return ScalarOperator{1}; }));
    transport.emplace(block.assembled([&](const Saddle &at) {
      return ScalarOperator{sigma(at) / weight(at), at.constrained.velocity / weight(at)};
    }));
  }

  void add(const Numbers &right_side, Numbers &solution) {
    laplacian.solve(right_side, potential);
    if (transport) {
      transport->multiply(potential, load);
      mass->solve(load.data(), potential.data());
    }
    std::transform(solution.begin(), solution.end(), potential.begin(), solution.begin(),
                   std::plus());
  }

private:
  /// Half the drag between plates, since the first term has its share too.
  double sigma(const Saddle &at) const {
    return std::max(at.constrained.reaction, 0.0) +
           6 * std::abs(at.constrained.diffusivity) / (gap * gap);
  }

  double weight(const Saddle &at) const { return sigma(at) + rate; }

  double gap, rate;
  AlgebraicMultigrid laplacian;
  std::optional<IncompleteFactors> mass;
  std::optional<DistributedMatrix> transport;
  Numbers potential, load;
};

class SchurComplement : public Preconditioner {
public:
  explicit SchurComplement(Parameters & /*in*/) {}

  Inverse prepare(const FieldBlock &block) const override {
    double count = 0, coupling = 0, speed = 0;
    const double length = block.diameter;
    IncompleteFactors viscous(block.assembled([&](const Saddle &at) {
      const ScalarOperator &A = at.constrained;
      ++count;
      coupling += at.coupling;
      speed += A.velocity.norm();
      const double least = 1e-12 * std::abs(A.reaction) * length * length;
      return ScalarOperator{std::abs(at.coupling) / std::max(A.diffusivity, least) +
                            std::abs(at.own_reaction)};
    }));
    std::optional<LongWaves> long_waves;
    if (block.is_continuous)
      long_waves.emplace(block, block.sum(speed) / block.sum(count) / length);

    return [viscous = std::move(viscous), long_waves = std::move(long_waves),
            sign = block.sum(coupling) > 0 ? -1 : 1](const Numbers &b, Numbers &x) mutable {
      viscous.solve(b.data(), x.data());
      if (long_waves)
        long_waves->add(b, x);
      for (double &value : x)
        value *= sign;
    };
  }
};

CONVECTA_PLUGIN(
    SchurComplement, "schur complement",
    "For a pressure, at any viscosity, speed and time step. The default for a multiplier.");

} // namespace
} // namespace convecta
