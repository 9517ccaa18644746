// Contact with a rigid shape, which is where a formula of the place is negative.
#include "contact_law.h"

namespace convecta {
namespace {

/// In cells: the step of the difference that gives the curvature of the shape.
constexpr double curvature_step = 1e-4;

class RigidContact : public BoundaryCondition {
public:
  explicit RigidContact(BoundarySetup &setup)
      : shape(setup.boundary_value<Scalar>(
            "Shape", "",
            "Negative within the shape, and positive outside. The distance from it is best.")),
        shift(setup.boundary_value<Vector>("Displacement", "m", "Of the whole shape, in time.", 0)),
        velocity(setup.boundary_value<Vector>(
            "Velocity", "m/s", "Of its surface beyond that, as on a belt or a roller.", 0)),
        law(
            setup, [this](const Point &at) { return touch(at); }, 1),
        temperature(setup.coefficient("Temperature", "K", "That of the shape, if it conducts.", 0)),
        prediction(setup.prediction()), dim(setup.dimension()),
        objection(setup.objection("Shape")) {
    setup.require(!law.conducts() || setup.is_set("Temperature"), "Temperature",
                  "A shape that conducts needs its Temperature.");
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    if (law.conducts())
      prescribed.typical(law.T, temperature(at));
  }

  void face(const Point &at, Residual &r) const override {
    if (!at.has(law.d))
      return;
    const std::optional<ContactLaw::Touch> here = touch(at);
    const ContactLaw::Exchange now = here ? law.exchange(at, *here) : ContactLaw::Exchange();
    // The line search is to judge a step without the points that it opens or closes.
    Tensor terms;
    terms[0] = now.force;
    if (at.has(law.T))
      terms[1][0] =
          law.heat_share(at) * now.friction_heat +
          (law.conducts() ? law.conductance(at, now) * (temperature(at) - at.value(law.T)) : 0);
    if (at.predicted(prediction) != nullptr || at.is_predicting(prediction))
      terms = at.predict(prediction, terms);
    r.value(law.d) -= terms[0];
    if (at.has(law.T))
      r.value(law.T) -= terms[1][0];
  }

private:
  Real level_at(const Point &at, const Vector &place) const {
    const auto there = at.suppose_position(place);
    return shape(at);
  }

  Coordinates slope_at(const Point &at, Vector place) const {
    for (unsigned i = 0; i < dim; ++i) {
      Real::Packed seed = {};
      seed[i] = 1;
      place[i] = Real(place[i].value(), seed);
    }
    const Real level = level_at(at, place);
    return Coordinates({level.derivatives()[0], level.derivatives()[1], level.derivatives()[2]});
  }

  /// The gradient of the shape's formula, with its derivatives by the place.
  Vector gradient_at(const Point &at, const Vector &place) const {
    const double step = curvature_step * at.cell_size();
    Vector gradient(slope_at(at, place));
    for (unsigned j = 0; j < dim; ++j) {
      Vector offset;
      offset[j] = step;
      const Coordinates bend =
          (slope_at(at, place + offset) - slope_at(at, place - offset)) / (2 * step);
      gradient += (place[j] - frozen(place[j])) * Vector(bend);
    }
    return gradient;
  }

  std::optional<ContactLaw::Touch> touch(const Point &at) const {
    const Vector moved = at.homotopy_parameter() * shift(at);
    Vector displaced = at.position();
    for (unsigned i = 0; i < dim; ++i)
      displaced[i] += at.value(law.d)[i];
    const Vector place = displaced - moved, gradient = gradient_at(at, place);
    const Real level = level_at(at, place);
    if (!isfinite(level) && isfinite(norm(place)))
      objection("This has no value at some point of the solid's surface.");
    if (norm(gradient) == 0 && level < 0)
      objection("This needs a slope where it is negative, which tells the way out.");
    if (norm(gradient) == 0)
      return std::nullopt;
    ContactLaw::Touch result = {level / norm(gradient), gradient / norm(gradient),
                                at.value(law.d) - moved};
    if (!law.has_friction())
      return result;
    Vector speed;
    if (!velocity.is_zero()) {
      const auto there = at.suppose_position(displaced);
      speed = velocity(at);
    }
    if (!at.is_transient())
      result.steady_velocity = speed;
    if (const double step = at.time_step(); step > 0) {
      const auto before = at.suppose_time(at.time() - step);
      result.slip -= at.previous(law.d) - shift(at) + step * speed;
      if (velocity.is_zero() && level_at(at, place) != level)
        objection("Friction needs to know how the surface moves. Keep the time out of the Shape "
                  "and give its Displacement, or give its Velocity.");
    }
    return result;
  }

  Coefficient<Scalar> shape;
  Coefficient<Vector> shift, velocity;
  ContactLaw law;
  Coefficient<Scalar> temperature;
  Prediction prediction;
  unsigned dim;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(RigidContact, "rigid contact",
                "Contact of a solid with a rigid shape, with friction and heat.");

} // namespace
} // namespace convecta
