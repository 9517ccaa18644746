// The equilibrium of a solid (Reddy and Gartling 7.4), on its undeformed shape:  div(F S) + f = 0.
// At finite strain F = (elastic part) (I + free strain), so that a free strain alone gives no
// stress.
//
// The primal-mixed elements of Mijuca et al. have the stress as a continuous unknown too, with the
// equation  strain(stress) + free strain = sym grad d.  That has a condition on the volume for each
// node of the stress, and so would lock. The mean stress therefore yields with the shear modulus
// wherever it differs from its projection on the cell's polynomials of lower degree, as in the
// method of Dohrmann and Bochev.
#include "elastic_response.h"
#include "inelasticity.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/inspector.h>
#include <convecta/common_entries.h>
#include <convecta/deformed_solid.h>
#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

Field<Vector> add_displacement(Setup &setup) {
  FieldOptions options;
  options.moves = Moves::body;
  options.gauge = Gauge::no_rigid_motion;
  return setup.unknown<Vector>("displacement", "m", options);
}

class Elasticity : public Physics, public Solid, public Inspector {
public:
  explicit Elasticity(Setup &setup)
      : d(add_displacement(setup)), mesh(setup.optional_field<Vector>("mesh displacement")),
        response(setup), inelasticity(setup), free_strains(setup.peers<FreeStrain>()),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per undeformed volume.", 0)),
        g(setup.coefficient<Vector>("Gravity", "m/s^2", "It acts on the Density.", 0)),
        is_plane_stress(setup.choice("Plane", "What vanishes across the plane of a 2D case.",
                                     {"strain", "stress"}) == "stress"),
        poor_element(setup.objection("Element")), poor_regions(setup.objection("Regions")) {
    if (is_plane_stress && (setup.dimension() == 3 || setup.is_axisymmetric()))
      setup.reject("Plane", "Plane stress needs Dimension = 2.");
    add_unknowns(setup);
    response.pressure = p;
    response.is_plane_stress = is_plane_stress;
    if (inelasticity.exists())
      add_states(setup);
    if (std::any_of(response.laws.all.begin(), response.laws.all.end(),
                    [](const ElasticLaw *law) { return law->has_finite_strain(); })) {
      setup.require(!inelasticity.has_kinematic_hardening(), "Model",
                    refusal("kinematic hardening", "finite strain or flow"));
      setup.use_homotopy();
      setup.shared<FiniteStrain>().is_in_case = true;
      prediction = setup.prediction();
    }
    show_stresses(
        setup, [this](const Point &at) { return reported_stress(at); }, !sigma);
  }

  void cell(const Point &at, Residual &r) const override {
    if (at.has(mesh))
      poor_regions(refusal("elasticity", "mesh smoothing"));
    r.value(d) -= at.homotopy_parameter() * (g.is_zero() ? f(at) : f(at) + rho(at) * g(at));
    if (sigma)
      return;
    const State state = state_at(at);
    if (law(at).has_finite_strain())
      r.gradient(d) += nominal_stress(at, state);
    else
      r.gradient(d) += state.stress;
    if (p)
      r.value(*p) -= state.misfit;
  }

  void dependent_terms(const Point &at, Residual &r) const override {
    if (sigma)
      add_mixed_terms(at, *sigma, r);
  }

  Tensor deformation(const Point &at) const override {
    Tensor F(isotropic(1));
    if (changes_shape(at))
      F = is_plane_stress ? state_at(at).deformation : Tensor(F + at.gradient(d));
    return F;
  }

  bool changes_shape(const Point &at) const override { return law(at).has_finite_strain(); }
  Real elastic_modulus(const Point &at) const override { return response.modulus(at); }

  SymmetricTensor stress(const Point &at) const override {
    return sigma ? at.value(*sigma) : true_stress(at, state_at(at));
  }

  void advance_states(const Point &at, Residual &change) const override {
    if (!inelasticity.acts(at))
      return;
    const State state = state_at(at, true);
    inelasticity.advance(at, state.flow, change);
    change.value(lasting_strain) += state.lasting_strain - at.value(lasting_strain);
    change.value(kept_stress) += true_stress(at, state) - at.value(kept_stress);
  }

  /// The equations see a cell at fewer points than a result does.
  std::string inspect(Solution &solution, Domain own) const override {
    if (!inelasticity.exists())
      return "";
    const Real folded = solution.mean(own, [this](const Point &at) {
      return changes_shape(at) && determinant(deformation(at)) <= 0 ? 1 : 0;
    });
    return folded > 0 ? "A corner of the solid is turned inside out. If it would roll onto a tool, "
                        "let it touch that by a contact."
                      : "";
  }

  std::string explain_failure(Solution &solution, Domain own) const override {
    return inelasticity.explain_failure(solution, own,
                                        [this](const Point &at) { return reported_stress(at); });
  }

private:
  struct State {
    Tensor deformation;
    SymmetricTensor stress;
    Real misfit; ///< Of the equation of the pressure.
    ReturnMapping::Result flow = {};
    SymmetricTensor lasting_strain = {};
  };

  void add_unknowns(Setup &setup) {
    std::string element =
        setup.choice("Element",
                     "The second is for nearly incompressible solids, and the default with "
                     "plasticity or creep. The last two have the stress "
                     "as an unknown.",
                     {"plain", "displacement pressure", "primal mixed", "primal mixed bubble"});
    if (!setup.is_set("Element") && inelasticity.exists() && !is_plane_stress)
      element = "displacement pressure";
    if (element == "displacement pressure" && is_plane_stress)
      setup.reject("Element", refusal("plane stress", "displacement pressure"));
    if (auto options = entries::primal_mixed_flux(element)) {
      options->stays_in_plane = is_plane_stress;
      sigma = setup.flux_unknown<SymmetricTensor>("stress", "Pa", d, 1, *options);
      setup.use_dependent_terms();
    }
    if (element != "plain" && !is_plane_stress) {
      FieldOptions options = {Element::total_degree, -1};
      options.is_multiplier = !sigma;
      options.gauge = sigma ? Gauge::none : Gauge::zero_mean;
      options.evolves = false;
      p = setup.unknown<Scalar>("solid pressure", "Pa", options);
    }
  }

  void add_states(Setup &setup) {
    setup.require(!sigma, "Element", refusal("plasticity or creep", "primal-mixed elements"));
    lasting_strain = setup.internal_state<SymmetricTensor>("inelastic strain", "");
    FieldOptions hidden;
    hidden.evolves = hidden.is_shown = false;
    kept_stress = setup.internal_state<SymmetricTensor>("kept stress", "Pa", hidden);
    setup.add_to_sum(sum_names::plastic_power, [this](const Point &at) {
      return inelasticity.acts(at) ? inelasticity.power(at, state_at(at).flow) : 0;
    });
  }

  const ElasticLaw &law(const Point &at) const { return response.law(at); }

  SymmetricTensor true_stress(const Point &at, const State &state) const {
    return law(at).has_finite_strain()
               ? transformed(state.deformation, state.stress) / determinant(state.deformation)
               : state.stress;
  }

  /// Between the integration points, the difference of two large strains would be noise.
  SymmetricTensor reported_stress(const Point &at) const {
    return inelasticity.acts(at) ? at.value(kept_stress) : stress(at);
  }

  SymmetricTensor free_strain(const Point &at) const {
    SymmetricTensor sum;
    free_strains.for_each(
        at, [&](const FreeStrain &source) { sum += at.homotopy_parameter() * source.strain(at); });
    return sum;
  }

  /// The new lasting strain of a finite deformation is found only if it `is_kept`.
  State state_at(const Point &at, bool is_kept = false) const {
    const SymmetricTensor growth = free_strain(at);
    if (!law(at).has_finite_strain())
      return small_state(at, at.symmetric_gradient(d) - growth);
    State state =
        inelasticity.acts(at) ? flowing_state(at, growth, is_kept) : elastic_state(at, growth);
    // The strain does not tell a solid from its mirror image.
    if (determinant(state.deformation) <= 0)
      state.stress[0][0] = NAN;
    return state;
  }

  ReturnMapping::Result flow(const Point &at, const SymmetricTensor &trial) const {
    const auto stress_of = [&](const SymmetricTensor &strain) {
      return response(at, strain, ElasticResponse::Strain::logarithmic).stress;
    };
    return inelasticity.mapping(at, trial, stress_of).solve();
  }

  State small_state(const Point &at, const SymmetricTensor &strain) const {
    State state = {};
    state.flow.strain = strain;
    if (inelasticity.acts(at)) {
      state.flow = flow(at, strain - inelasticity.start_of(at, lasting_strain));
      state.lasting_strain = strain - state.flow.strain;
    }
    const ElasticResponse::Result own =
        response(at, state.flow.strain, ElasticResponse::Strain::of_the_law);
    state.stress = own.stress;
    state.misfit = own.misfit;
    return state;
  }

  State elastic_state(const Point &at, const SymmetricTensor &growth) const {
    SymmetricTensor strain =
        at.symmetric_gradient(d) - growth +
        (symmetrize(transpose(at.gradient(d)) * at.gradient(d)) - squared(growth)) / 2;
    const SymmetricTensor stretch = isotropic(1) + growth;
    const bool has_grown = !free_strains.all().empty();
    if (has_grown)
      strain = transformed(invert(stretch), strain);
    const ElasticResponse::Result own = response(at, strain, ElasticResponse::Strain::of_the_law);
    State state = {at.gradient(d), own.stress, own.misfit};
    state.deformation += isotropic(1);
    if (is_plane_stress)
      state.deformation[2][2] = stretch[2][2] * sqrt(1 + 2 * own.across);
    if (has_grown) {
      state.stress = determinant(stretch) * transformed(invert(stretch), state.stress);
      state.misfit *= determinant(stretch);
    }
    return state;
  }

  /// F = F_e F_p G.  The lasting strain is  log(F_p' F_p) / 2,  and the return mapping works on
  /// log(F_e F_e') / 2,  which keeps the volume exactly. All is written in differences from the
  /// identity, so that a small strain keeps its digits.
  State flowing_state(const Point &at, const SymmetricTensor &growth, bool is_kept) const {
    const SymmetricTensor stretch = isotropic(1) + growth,
                          before = inelasticity.start_of(at, lasting_strain),
                          plastic = spectral::exp_less_one(-2.0 * before);
    const Tensor H = (at.gradient(d) - Tensor(growth)) * Tensor(invert(stretch)),
                 mechanical = H + Tensor(isotropic(1));
    const SymmetricTensor excess = symmetrize(2.0 * H + H * transpose(H)) +
                                   transformed(mechanical, plastic),
                          trial = spectral::log_of_one_plus(excess) / 2;
    State state = {at.gradient(d) + Tensor(isotropic(1)), {}, 0, flow(at, trial), before};
    const ElasticResponse::Result own =
        response(at, state.flow.strain, ElasticResponse::Strain::logarithmic);
    if (is_plane_stress)
      state.deformation[2][2] =
          stretch[2][2] * exp(own.across + before[2][2] + trial[2][2] - state.flow.strain[2][2]);
    state.stress = determinant(stretch) * transformed(invert(state.deformation), own.stress);
    state.misfit = determinant(stretch) * own.misfit;
    state.flow.work *= determinant(stretch);
    if (is_kept && state.flow.plastic + state.flow.creep != 0)
      state.lasting_strain =
          spectral::log_of_one_plus(
              plastic + transformed(invert(mechanical),
                                    spectral::exp_less_one(2.0 * state.flow.strain) - excess)) /
          -2;
    return state;
  }

  /// F S. A step that turns a slender body also stretches it, and the stress from that would spoil
  /// the next step. So the Jacobian has the stress that the last step predicted, which is in
  /// equilibrium.
  Tensor nominal_stress(const Point &at, const State &state) const {
    const Tensor &F = state.deformation, S = at.predict(prediction, state.stress);
    const dealii::Tensor<2, 3> *predicted = at.predicted(prediction);
    if (predicted == nullptr || predicted->norm_square() == 0)
      return F * S;
    return frozen(F) * S + (F - frozen(F)) * Tensor(*predicted);
  }

  /// The unknown is the whole stress, with what other plugins have added.
  void add_mixed_terms(const Point &at, Field<SymmetricTensor> whole, Residual &r) const {
    const SymmetricTensor stress = at.value(whole) - symmetrize(r.gradient(d));
    const std::optional<SymmetricTensor> strain = law(at).strain_for(at, stress);
    if (!strain || law(at).has_finite_strain()) {
      poor_element(refusal("primal-mixed elements", "finite strain"));
      return;
    }
    r.gradient(d) += stress;
    r.value(whole) += at.symmetric_gradient(d) - free_strain(at) - *strain;
    if (!p)
      return;
    SymmetricTensor shear;
    shear[0][1] = 2;
    const Real yield =
        law(at).strain_for(at, shear).value_or(shear)[0][1] * (trace(stress) / 3 + at.value(*p));
    r.value(whole) -= isotropic(yield / 3);
    r.value(*p) -= yield;
  }

  Field<Vector> d, mesh;
  std::optional<Field<Scalar>> p;
  std::optional<Field<SymmetricTensor>> sigma;
  ElasticResponse response;
  Inelasticity inelasticity;
  Field<SymmetricTensor> lasting_strain = {}, kept_stress = {};
  Peers<FreeStrain> free_strains;
  Property<Scalar> rho;
  Coefficient<Vector> f, g;
  bool is_plane_stress;
  Prediction prediction = {};
  std::function<void(const std::string &)> poor_element, poor_regions;
};

CONVECTA_PLUGIN(Elasticity, "elasticity",
                "A solid in equilibrium, at small or finite strain as its law says.");

} // namespace
} // namespace convecta
