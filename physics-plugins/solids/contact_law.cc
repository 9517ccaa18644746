#include "contact_law.h"

#include <convecta/advanced/exclusions.h>

namespace convecta {
namespace {

/// In cells. Surfaces that are made to touch do so only to round-off.
constexpr double round_off_of_gap = 1e-11;

/// While the solver's regularization is widest, weak springs draw open surfaces together, with this
/// share of the stiffness. A body that only the contact holds thus finds where it touches.
constexpr double first_attraction = 1e-4;

/// What NAME gap is where nothing lies across.
constexpr double endless_gap = 1e30;

/// The cosine of the steepest angle at which a face still lies against the other surface.
constexpr double least_facing = 0.5;

Vector across(const Vector &vector, const Vector &normal) {
  return vector - (vector * normal) * normal;
}

} // namespace

ContactLaw::ContactLaw(BoundarySetup &setup, Finder finder, double default_share)
    : d(setup.target<Vector>("displacement")), T(setup.optional_field<Scalar>("temperature")),
      friction(setup.coefficient("Friction", "", "Coulomb's coefficient.", 0, non_negative)),
      heat_share(setup.coefficient("Heat share", "",
                                   "Of the heat of friction, that which enters the first body.",
                                   default_share, between(0, 1))),
      find_touch(std::move(finder)), solids(setup.peers<Solid>()), shape(setup),
      pressed_conductance(setup.coefficient("Conductance", "W/(m^2 K)",
                                            "Where they touch. It may depend on NAME_pressure.", 0,
                                            non_negative)),
      open_conductance(setup.coefficient("Gap conductance", "W/(m^2 K)",
                                         "Where they do not. It may depend on NAME_gap.", 0,
                                         non_negative)),
      stiffness_factor(
          setup.number("Stiffness factor", "",
                       "Nitsche's stiffness, over that of a cell. The result hardly depends on it.",
                       2, positive)),
      objection(setup.objection("Boundaries")) {
  setup.require(!setup.has_field("stress"), "Model", refusal("contact", "primal-mixed elements"));
  if (conducts() || (has_friction() && setup.has_field("temperature")))
    setup.target(T);
  setup.act_beside_others();
  setup.use_regularization();
  setup.use_previous_values();
  setup.define(setup.name() + " gap", "m", "To the other surface; 1e30 where there is none.",
               [this](const Point &at) {
                 const std::optional<Touch> touch = at.has(d) ? find_touch(at) : std::nullopt;
                 return touch ? touch->gap : endless_gap;
               });
  setup.define(setup.name() + " pressure", "Pa",
               "That of the contact, on the faces of the first body.", [this](const Point &at) {
                 const std::optional<Touch> touch =
                     at.has(d) && norm(at.normal()) > 0 ? find_touch(at) : std::nullopt;
                 return touch ? true_pressure(at, *touch) : 0;
               });
}

/// At an edge of the contact, the face around the corner tells the same value as the one that
/// touches, since a point value is the mean over both.
Real ContactLaw::true_pressure(const Point &at, const Touch &touch) const {
  const Vector area = shape.area_vector(at);
  if (-(area * touch.normal) > least_facing * norm(area))
    return exchange(at, touch).pressure / norm(area);
  const Tensor F = shape.gradient(at).value_or(Tensor(isotropic(1)));
  const Vector inward = touch.normal * F;
  return exchange(at, touch, -inward / norm(inward)).pressure * norm(inward) / determinant(F);
}

ContactLaw::Exchange ContactLaw::exchange(const Point &at, const Touch &touch,
                                          const Vector &normal) const {
  Coordinates outward;
  for (unsigned i = 0; i < 3; ++i)
    outward[i] = normal[i].value();
  const double depth = 1 / std::sqrt(outward * (at.cell_metric() * outward)),
               attraction = first_attraction * std::max(at.regularization_factor() - 1, 0.0) /
                            widest_regularization;
  Exchange result;
  if (touch.gap > depth && attraction == 0)
    return result;
  Real modulus = NAN;
  solids.for_each(at, [&](const Solid &solid) { modulus = solid.elastic_modulus(at); });
  const Real stiffness = stiffness_factor * std::pow(at.degree() + 1, 2) * modulus / depth;
  const Vector traction = -(at.total_flux(d) * normal);
  if (solids.all().empty() || (!isfinite(modulus) && isfinite(norm(traction))))
    objection("This needs a solid that tells its elastic modulus, as elasticity does.");
  const Real trial = traction * touch.normal - stiffness * touch.gap;

  result.touches = !(trial < -round_off_of_gap * stiffness * depth);
  if (result.touches) {
    result.pressure = trial;
    result.pressure.set_value(std::max(trial.value(), 0.0));
    result.force = result.pressure * touch.normal;
    if (has_friction())
      add_friction(at, touch, traction, stiffness, result);
  }
  const Real spring =
      attraction * stiffness / std::pow(1 + std::max(touch.gap.value(), 0.0) / depth, 2);
  if (!result.touches)
    result.force += spring / stiffness * trial * touch.normal;
  if (has_friction())
    result.force -= spring * across(touch.slip, touch.normal);
  return result;
}

void ContactLaw::add_friction(const Point &at, const Touch &touch, const Vector &traction,
                              const Real &stiffness, Exchange &result) const {
  const Real limit = friction(at) * result.pressure;
  if (const Vector drag = across(touch.steady_velocity, touch.normal); norm(drag) > 0) {
    result.force += limit / norm(drag) * drag;
    result.friction_heat = limit * norm(drag);
    return;
  }
  const Vector trial = across(traction - stiffness * touch.slip, touch.normal);
  if (norm(trial) <= limit + round_off_of_gap * stiffness * at.cell_size()) {
    result.force += trial;
    return;
  }
  const Vector force = limit / norm(trial) * trial;
  result.force += force;
  if (at.time_step() > 0)
    result.friction_heat = -(force * touch.slip) / at.time_step();
}

} // namespace convecta
