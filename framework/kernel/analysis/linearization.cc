#include "analysis/linearization.h"

namespace convecta::internal {

Factorization::Factorization(System &system, const Values &x, const Origin &asked_at)
    : linear(system, x, silent) {
  if (!system.relays.is_empty())
    throw InputError(asked_at,
                     "This cannot go with a condition that acts from afar, such as an enclosure.");
}

std::optional<Values> Factorization::renew(System &system, const Values &x) {
  if (!linear.linearize(system, x, System::Method::newton))
    return std::nullopt;
  return linear.step(system, x, {field_ranges(system.discretization, x)}).change;
}

Values adopt(System &system, Values x) {
  system.set_ranges(field_ranges(system.discretization, x), true);
  if (system.model->mesh_motion())
    system.follow_mesh(x);
  system.constraints.apply(x);
  return x;
}

} // namespace convecta::internal
