// The equilibrium of a solid (Reddy and Gartling 7.4), on its undeformed shape:  div(F S) + f = 0.
// At finite strain F = (elastic part) (I + free strain), so that a free strain alone gives no
// stress.
//
// The primal-mixed elements of Mijuca et al. have the stress as a continuous unknown too, with the
// equation  strain(stress) + free strain = sym grad d.  That has a condition on the volume for each
// node of the stress, and so would lock. The mean stress therefore yields with the shear modulus
// wherever it differs from its projection on the cell's polynomials of lower degree, as in the
// method of Dohrmann and Bochev.
#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/roots.h>
#include <convecta/common_entries.h>
#include <convecta/elastic_law.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

Field<Vector> add_displacement(Setup &setup) {
  FieldOptions options;
  options.moves = Moves::body;
  options.gauge = Gauge::no_rigid_motion;
  return setup.unknown<Vector>("displacement", "m", options);
}

class Elasticity : public Physics, public Solid {
public:
  explicit Elasticity(Setup &setup)
      : d(add_displacement(setup)), mesh(setup.optional_field<Vector>("mesh displacement")),
        laws(setup.laws<ElasticLaw>("Elasticity", "It is an elastic law, such as hooke.")),
        free_strains(setup.peers<FreeStrain>()),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per undeformed volume.", 0)),
        g(setup.coefficient<Vector>("Gravity", "m/s^2", "It acts on the Density.", 0)),
        is_plane_stress(setup.choice("Plane", "What vanishes across the plane of a 2D case.",
                                     {"strain", "stress"}) == "stress"),
        poor_element(setup.objection("Element")), poor_regions(setup.objection("Regions")) {
    if (is_plane_stress && (setup.dimension() == 3 || setup.is_axisymmetric()))
      setup.reject("Plane", "Plane stress needs Dimension = 2.");
    add_unknowns(setup);
    if (std::any_of(laws.all.begin(), laws.all.end(),
                    [](const ElasticLaw *law) { return law->has_finite_strain(); })) {
      setup.use_homotopy();
      prediction = setup.prediction();
    }
    offer_stresses(setup);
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
    return law(at).has_finite_strain() ? state_at(at).deformation : Tensor(isotropic(1));
  }

  SymmetricTensor stress(const Point &at) const override {
    if (sigma)
      return at.value(*sigma);
    const State state = state_at(at);
    return law(at).has_finite_strain()
               ? transformed(state.deformation, state.stress) / determinant(state.deformation)
               : state.stress;
  }

private:
  struct State {
    Tensor deformation;
    SymmetricTensor stress;
    Real misfit; ///< Of the equation of the pressure.
  };

  void add_unknowns(Setup &setup) {
    const std::string element =
        setup.choice("Element",
                     "The second is for nearly incompressible solids. The last two have the stress "
                     "as an unknown.",
                     {"plain", "displacement pressure", "primal mixed", "primal mixed bubble"});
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

  void offer_stresses(Setup &setup) {
    const std::array<std::string, 6> names = {"xx", "yy", "zz", "xy", "xz", "yz"};
    for (unsigned i = 0; !sigma && i < (setup.has_three_components() ? 6 : 4); ++i)
      setup.show("Stress " + names[i], "Pa", "Of Cauchy's stress.",
                 [this, i](const Point &at) { return stress(at).access_raw_entry(i); });
    setup.show(
        "Von Mises stress", "Pa", "sqrt(3/2 dev(stress) : dev(stress)).",
        [this](const Point &at) { return std::sqrt(1.5) * norm(without_trace(stress(at))); });
  }

  const ElasticLaw &law(const Point &at) const { return *laws.all[laws.index(at)]; }

  SymmetricTensor free_strain(const Point &at) const {
    SymmetricTensor sum;
    free_strains.for_each(
        at, [&](const FreeStrain &source) { sum += at.homotopy_parameter() * source.strain(at); });
    return sum;
  }

  /// Finds the strain that leaves no stress across the plane. Green's strain stays above -1/2.
  void release_plane(const Point &at, SymmetricTensor &strain) const {
    const auto misfit = [&](const Real &across) {
      strain[2][2] = across;
      const ElasticLaw::Response response = law(at).respond(at, strain);
      return response.compliance * response.stress[2][2] +
             response.dilation * response.direction[2][2];
    };
    const double tolerance = law(at).has_finite_strain() ? 1e-9 * norm(strain).value() : HUGE_VAL;
    strain[2][2] = roots::newton(misfit, 0, tolerance, -0.5);
  }

  /// Fills in the elastic strain across the plane, for plane stress.
  State respond(const Point &at, SymmetricTensor &strain) const {
    if (is_plane_stress)
      release_plane(at, strain);
    const ElasticLaw::Response response = law(at).respond(at, strain);
    Real pressure;
    if (p)
      pressure = at.value(*p);
    else if (is_plane_stress && response.direction[2][2] != 0)
      pressure = response.stress[2][2] / response.direction[2][2];
    else if (response.compliance != 0)
      pressure = -response.dilation / response.compliance;
    else
      poor_element("An incompressible solid needs Element = displacement pressure.");
    return {{},
            response.stress - pressure * response.direction,
            response.dilation + response.compliance * pressure};
  }

  State state_at(const Point &at) const {
    const SymmetricTensor growth = free_strain(at);
    SymmetricTensor strain = at.symmetric_gradient(d) - growth;
    if (!law(at).has_finite_strain())
      return respond(at, strain);

    strain += (symmetrize(transpose(at.gradient(d)) * at.gradient(d)) - squared(growth)) / 2;
    const SymmetricTensor stretch = isotropic(1) + growth;
    const bool has_grown = !free_strains.all().empty();
    if (has_grown)
      strain = transformed(invert(stretch), strain);
    State state = respond(at, strain);
    state.deformation = at.gradient(d);
    state.deformation += isotropic(1);
    if (is_plane_stress)
      state.deformation[2][2] = stretch[2][2] * sqrt(1 + 2 * strain[2][2]);
    if (has_grown) {
      state.stress = determinant(stretch) * transformed(invert(stretch), state.stress);
      state.misfit *= determinant(stretch);
    }
    // The strain does not tell a solid from its mirror image.
    if (determinant(state.deformation) <= 0)
      state.stress[0][0] = NAN;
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
  Laws<ElasticLaw> laws;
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
