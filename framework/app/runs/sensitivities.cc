#include "app/runs/sensitivities.h"

#include "analysis/linearization.h"
#include "results/results.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

std::vector<Derivative> find_sensitivities(Case &problem, Level &level, double value, Log &log) {
  const Log::Stopwatch stopwatch(log, "sensitivities");
  const std::string &result = problem.sensitivity.value().first;
  const Origin &origin = problem.sensitivity.value().second;
  System &system = *level.system;
  const Layout &layout = level.discretization->layout();
  Sensitivity sensitivity;
  evaluate_result(system, level.x, result, {}, &sensitivity);
  layout.combine(sensitivity.gradient);
  Factorization factors(system, level.x, origin);
  if (!factors.renew(system, level.x))
    throw RunError("The Jacobian for the sensitivities is singular.");
  const Values z = factors.adjoint(system, sensitivity.gradient);

  const auto lagrangian = [&](const std::string &name, double changed) {
    Constants constants = problem.constants_at(value);
    constants[name] = changed;
    std::unique_ptr<Model> model = problem.model_with(constants);
    std::unique_ptr<Mesh> mesh = problem.mesh_with(name, *model);
    const std::unique_ptr<Discretization> moved =
        mesh ? std::make_unique<Discretization>(*mesh, *model) : nullptr;
    if (moved && moved->layout().n_global != layout.n_global)
      throw InputError("It changes the unknowns.");
    System varied(moved ? *moved : *level.discretization, std::move(model));
    const Values x = adopt(varied, level.x);
    return evaluate_result(varied, x, result, {}, nullptr) -
           dot_product(layout, z, varied.residual(x));
  };
  log.line("\nDerivatives of " + result);
  std::vector<Derivative> derivatives;
  const Scope &scope = system.model->scope;
  for (const std::string &name : scope.constant_names()) {
    Derivative &found = derivatives.emplace_back(Derivative{name, scope.number(name, origin), NAN});
    try {
      const double h = difference_step(found.value);
      found.derivative =
          (lagrangian(name, found.value + h) - lagrangian(name, found.value - h)) / (2 * h);
      log.line(formatted("  %-22s %18.10g", name.c_str(), found.derivative));
    } catch (const InputError &error) {
      log.line(formatted("  %-22s cannot be varied: ", name.c_str()) + error.what());
    }
  }
  return derivatives;
}

} // namespace convecta::internal
