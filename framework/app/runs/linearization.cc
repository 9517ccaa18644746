#include "app/runs/linearization.h"

#include "assembly/rates.h"
#include "results/results.h"

#include <convecta/advanced/ranks.h>

#include <numeric>

namespace convecta::internal {
namespace {

double largest_entry(const std::vector<double> &values) {
  return ranks::max(std::accumulate(values.begin(), values.end(), 0.0,
                                    [](double a, double b) { return std::max(a, std::abs(b)); }));
}

/// What varied equations keep alive. As a first base class, it is built before them.
struct VariedSystem {
  std::unique_ptr<Mesh> mesh;
  std::unique_ptr<Discretization> discretization;
  std::unique_ptr<System> own_system;
};

class VariedEquations : private VariedSystem, public SystemEquations {
public:
  explicit VariedEquations(VariedSystem parts)
      : VariedSystem(std::move(parts)), SystemEquations(*own_system) {}
};

class ExactFactors : public JacobianFactors {
public:
  explicit ExactFactors(Origin asked_at) : asked_at(std::move(asked_at)) {}

  std::optional<Unknowns> renew(Equations &equations, const Unknowns &x,
                                std::optional<double> shift) override {
    system = &dynamic_cast<SystemEquations &>(equations).system;
    require_whole(system->discretization, x);
    state = x;
    std::optional<AsTransient> terms;
    std::optional<RatesOfChange> rates;
    if (shift) {
      terms.emplace(*system);
      rates.emplace(*system, x, *shift);
    }
    // The pattern and the null space are kept while the mesh stays, and there is a shift or none.
    if (const auto now = std::pair(system->discretization.serial_number, shift.value_or(0) != 0);
        examined != now) {
      linear.emplace(*system, x, silent);
      examined = now;
    }
    if (!linear->linearize(*system, x, System::Method::newton))
      return std::nullopt;
    return linear->step(*system, x, {field_ranges(system->discretization, x)}).change;
  }

  Unknowns correction(Unknowns residual) override {
    require_whole(renewed().discretization, residual);
    return linear.value().exact_correction(*system, std::move(residual));
  }
  Unknowns adjoint(Unknowns gradient) override {
    require_whole(renewed().discretization, gradient);
    if (!system->nonlocal_terms.is_empty() || !system->facing_surfaces.is_empty())
      throw InputError(asked_at, refusal("Sensitivities", "nonlocal condition"));
    return linear.value().adjoint(*system, state, gradient);
  }
  std::vector<double> scales() const override { return linear.value().scales.fields; }

private:
  const System &renewed() const {
    if (system == nullptr)
      throw RunError("A plugin has used JacobianFactors before it called renew().");
    return *system;
  }

  Origin asked_at;
  Log silent{false};
  System *system = nullptr;
  Values state;
  std::optional<std::pair<std::size_t, bool>> examined;
  std::optional<LinearSolver> linear;
};

} // namespace

void require_whole(const Discretization &discretization, const Unknowns &x) {
  if (x.size() != discretization.layout().size())
    throw RunError("A plugin has passed a vector of Unknowns that is not as long as the solution. "
                   "Equations::completed_change makes one from the owned entries.");
}

Unknowns SystemEquations::residual(const Unknowns &x) {
  require_whole(system.discretization, x);
  return system.residual(x);
}

Unknowns SystemEquations::adopt(Unknowns x) {
  require_whole(system.discretization, x);
  system.set_ranges(field_ranges(system.discretization, x), true);
  if (system.plugins->mesh_motion())
    system.follow_mesh(x);
  system.constraints.apply(x);
  return x;
}

double SystemEquations::result(const std::string &name, const Unknowns &x) {
  require_whole(system.discretization, x);
  return evaluate_result(system, x, system.plugins->number_result(name, {}).name, {}, nullptr);
}

Unknowns SystemEquations::result_gradient(const std::string &name, const Unknowns &x) {
  require_whole(system.discretization, x);
  Sensitivity sensitivity;
  evaluate_result(system, x, system.plugins->number_result(name, {}).name, {}, &sensitivity);
  system.discretization.layout().combine(sensitivity.gradient);
  return std::move(sensitivity.gradient);
}

/// It is the difference of two Jacobians, with a factor on the rates at which neither part drowns
/// the other. A huge factor first shows how large M is.
std::function<Unknowns(const Unknowns &)> SystemEquations::mass_matrix(const Unknowns &x) {
  require_whole(system.discretization, x);
  constexpr double huge_factor = 1e12;
  const auto mass = std::make_shared<SparseMatrix>(system.discretization,
                                                   FieldSet(system.plugins->fields.size(), 1));
  const auto jacobian = [&](double factor) {
    const AsTransient terms(system);
    const RatesOfChange rates(system, x, factor);
    system.linearize(x, System::Method::newton, *mass, nullptr);
    return mass->values;
  };
  jacobian(1); // The pattern gets room for all couplings.
  const std::vector<double> steady = jacobian(0);
  const auto difference = [&](double factor) {
    jacobian(factor);
    for (std::size_t k = 0; k < steady.size(); ++k)
      mass->values[k] = (mass->values[k] - steady[k]) / factor;
    return largest_entry(mass->values);
  };
  const double size = difference(huge_factor);
  if (size == 0)
    return nullptr;
  difference(largest_entry(steady) / size);
  return [mass, &unknowns = system.discretization](const Unknowns &change) {
    require_whole(unknowns, change);
    return mass->times(change);
  };
}

Unknowns SystemEquations::completed_change(std::vector<double> owned) {
  const Layout &layout = system.discretization.layout();
  owned.resize(layout.size());
  layout.update_ghosts(owned);
  system.constraints.apply_to_change(owned);
  return owned;
}

std::unique_ptr<Equations> varied_equations(const Discretization &discretization,
                                            std::unique_ptr<Mesh> moved_mesh,
                                            std::unique_ptr<PluginSet> plugins) {
  for (const Instance<Physics> &instance : plugins->physics)
    if (instance.requests.keeps_bounds)
      throw InputError(instance.requests.origin,
                       refusal("Keep bounds", "Sensitivities or arclength"));
  VariedSystem parts = {std::move(moved_mesh), nullptr, nullptr};
  if (parts.mesh) {
    parts.discretization = std::make_unique<Discretization>(*parts.mesh, *plugins);
    if (parts.discretization->layout().n_global != discretization.layout().n_global)
      throw InputError("It changes the unknowns.");
  }
  parts.own_system = std::make_unique<System>(parts.mesh ? *parts.discretization : discretization,
                                              std::move(plugins));
  return std::make_unique<VariedEquations>(std::move(parts));
}

std::unique_ptr<JacobianFactors> exact_factors(const Origin &asked_at) {
  return std::make_unique<ExactFactors>(asked_at);
}

} // namespace convecta::internal
