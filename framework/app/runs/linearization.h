// The kernel's side of Equations and JacobianFactors.
#pragma once

#include "solvers/discrete_problem.h"
#include "solvers/linear/linear_solver.h"

#include <convecta/advanced/steady_problem.h>

namespace convecta::internal {

/// Throws unless a plugin's vector has the copies of other ranks' unknowns too.
void require_whole(const Discretization &discretization, const Unknowns &x);

class SystemEquations : public Equations {
public:
  explicit SystemEquations(System &system) : system(system) {}

  Unknowns adopt(Unknowns x) override;
  Unknowns residual(const Unknowns &x) override;
  double result(const std::string &name, const Unknowns &x) override;
  Unknowns result_gradient(const std::string &name, const Unknowns &x) override;
  std::function<Unknowns(const Unknowns &)> mass_matrix(const Unknowns &x) override;
  Unknowns completed_change(std::vector<double> owned) override;

  System &system;
};

/// Those of another model, on the same unknowns. Unless the `moved_mesh` is null, they lie on that.
std::unique_ptr<Equations> varied_equations(const Discretization &discretization,
                                            std::unique_ptr<Mesh> moved_mesh,
                                            std::unique_ptr<PluginSet> plugins);

/// They refuse the adjoint of a case whose Jacobian is not all in its matrix.
std::unique_ptr<JacobianFactors> exact_factors(const Origin &asked_at);

} // namespace convecta::internal
