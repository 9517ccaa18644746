// A solid that flows through its mesh, as in forging or extrusion. It adds its stress to a flow.
// A step turns the elastic strain e with the spin W, adds the rate of strain D, and returns to the
// yield surface:  trial = R e R' + step D,  with  R = (I - step W / 2)^-1 (I + step W / 2).
// Then the kernel convects the states. Rotations and lasting strains may have any size.
#include "elastic_response.h"
#include "inelasticity.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/inspector.h>
#include <convecta/advanced/text.h>
#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

/// The stress rate is Jaumann's, whose error goes with the square of the elastic strain.
constexpr double greatest_elastic_strain = 0.1;

class Elastoplasticity : public Physics, public Inspector {
public:
  explicit Elastoplasticity(Setup &setup)
      : u(setup.field<Vector>("velocity")), p(setup.optional_field<Scalar>("pressure")),
        response(setup), inelasticity(setup, u),
        strain(setup.internal_state<SymmetricTensor>("elastic strain", "", {}, u)) {
    setup.require(!inelasticity.has_kinematic_hardening(), "Model",
                  refusal("kinematic hardening", "finite strain or flow"));
    response.pressure = p;
    show_stresses(setup, [this](const Point &at) { return true_stress(at, at.value(strain)); });
    setup.add_to_sum(sum_names::plastic_power, [this](const Point &at) {
      return inelasticity.acts(at) ? inelasticity.power(at, flow(at)) : 0;
    });
  }

  /// The flow has the stress -p I, and -div u in the equation of the pressure. The elastic law
  /// takes the place of both.
  void cell(const Point &at, Residual &r) const override {
    const ElasticResponse::Result own = respond(at, flow(at).strain);
    r.gradient(u) += own.stress + isotropic(at.value(p));
    if (at.time_step() > 0 && at.has(p))
      r.value(p) += at.divergence(u) - own.misfit / at.time_step();
  }

  void advance_states(const Point &at, Residual &change) const override {
    const ReturnMapping::Result result = flow(at);
    if (inelasticity.acts(at))
      inelasticity.advance(at, result, change);
    change.value(strain) += result.strain - at.value(strain);
  }

  std::string inspect(Solution &solution, Domain own) const override {
    const Real size =
        solution.mean(own, [&](const Point &at) { return norm(without_trace(at.value(strain))); });
    return size > greatest_elastic_strain ? formatted("The mean elastic strain is %.2g, but this "
                                                      "model is for small ones. Use elasticity.",
                                                      size.value())
                                          : "";
  }

  std::string explain_failure(Solution &solution, Domain own) const override {
    return inelasticity.explain_failure(
        solution, own, [this](const Point &at) { return true_stress(at, at.value(strain)); });
  }

private:
  ElasticResponse::Result respond(const Point &at, const SymmetricTensor &elastic) const {
    return response(at, elastic, ElasticResponse::Strain::logarithmic);
  }

  SymmetricTensor true_stress(const Point &at, const SymmetricTensor &elastic) const {
    return respond(at, elastic).stress;
  }

  ReturnMapping::Result flow(const Point &at) const {
    const double step = at.time_step();
    const SymmetricTensor D = at.symmetric_gradient(u);
    const Tensor half_turn = step / 2 * (at.gradient(u) - Tensor(D)), one(isotropic(1));
    const SymmetricTensor trial =
        transformed(invert(one - half_turn) * (one + half_turn),
                    step > 0 ? at.previous(strain) : frozen(at.value(strain))) +
        step * D;
    return inelasticity
        .mapping(at, trial,
                 [&](const SymmetricTensor &elastic) { return respond(at, elastic).stress; })
        .solve();
  }

  Field<Vector> u;
  Field<Scalar> p;
  ElasticResponse response;
  Inelasticity inelasticity;
  Field<SymmetricTensor> strain;
};

CONVECTA_PLUGIN(Elastoplasticity, "elastoplasticity",
                "Makes a flow an elastic and plastic solid, whose state moves through the mesh.");

} // namespace
} // namespace convecta
