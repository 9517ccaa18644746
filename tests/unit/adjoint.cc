#include "case_in_memory.h"
#include "results/results.h"
#include "solvers/discrete_problem.h"
#include "solvers/linear/linear_solver.h"

#include <gtest/gtest.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// Flow with slip and a floating pressure, on a mesh with a hanging node and two degrees.
class Adjoint : public testing::Test, protected CaseInMemory {
protected:
  void SetUp() override {
    read(2,
         {"Mesh/Cells=2, 2", "Mesh/Transform=x + y*y/5, y",
          "Physics/Incompressible flow/Body force=y, x*x",
          "Materials/all/Viscosity=1 + shear_rate^2", "Materials/all/Density=3",
          "Boundary conditions/slip/Boundaries=all", "Boundary conditions/traction/Boundaries=top",
          "Boundary conditions/traction/Value=-velocity_x^3, 0",
          "Postprocess/point value/Point=0.6, 0.5",
          "Postprocess/point value/Expression=velocity_x*pressure",
          "Postprocess/maximum/Expression=velocity_y - 9*(x - 0.8)^2 - 9*(y - 0.7)^2",
          "Postprocess/integral/Expression=shear_rate^3", "Postprocess/integral/Boundaries=left",
          "Postprocess/force/Boundaries=top", "Postprocess/force/Direction=1, 2",
          "Postprocess/error norm/Field=pressure", "Postprocess/error norm/Exact=x",
          "Postprocess/error norm/Remove mean=true",
          "Postprocess/formula/Expression=point_value*maximum + integral/force + error_norm"});
    start_mesh();
    mesh->change({{1, 2}, {0, 3}, {0, 2}, {0, 3}});
    discrete.emplace(*mesh, plugins(), log);
    discrete->x = wiggles(1.7);
    discrete->system->set_ranges({1, 1}, true);
  }

  Values wiggles(double frequency) const {
    Values x(discrete->x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = std::sin(frequency * static_cast<double>(i * i)) / 10;
    discrete->system->constraints.apply_to_change(x);
    return x;
  }

  double dot(const Values &a, const Values &b) const {
    return std::inner_product(a.begin(), a.begin() + discrete->discretization->layout().n_owned,
                              b.begin(), 0.0);
  }

  Log log{false};
  std::optional<DiscreteProblem> discrete;
};

TEST_F(Adjoint, EveryResultHasTheDerivativeOfFiniteDifferences) {
  const Values direction = wiggles(2.9);
  for (const Result &result : discrete->system->plugins->results) {
    const auto value_at = [&](double step) {
      Values x = discrete->x;
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] += step * direction[i];
      return evaluate_result(*discrete->system, x, result.name, {}, nullptr);
    };
    Sensitivity sensitivity;
    evaluate_result(*discrete->system, discrete->x, result.name, {}, &sensitivity);
    discrete->discretization->layout().combine(sensitivity.gradient);
    EXPECT_NEAR((value_at(1e-4) - value_at(-1e-4)) / 2e-4 / dot(sensitivity.gradient, direction), 1,
                1e-5)
        << result.name;
  }
}

TEST_F(Adjoint, IsTheTransposeOfACorrection) {
  System &system = *discrete->system;
  LinearSolver linear(system, discrete->x, log);
  ASSERT_TRUE(linear.step(system, discrete->x, {{1, 1}}).change);
  Values gradient = wiggles(0.3);
  discrete->discretization->layout().combine(gradient);
  Values residual = system.residual(wiggles(2.9));
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] += system.constraints.find(i) == nullptr ? 0.1 : 0;
  EXPECT_NEAR(dot(linear.adjoint(system, discrete->x, gradient), residual) /
                  dot(gradient, linear.correction(system, residual)),
              -1, 1e-10);
}

} // namespace
} // namespace convecta::internal
