#include "viscoelasticity.h"

namespace convecta {
namespace {

/// Like upwind_shift(), for an equation whose relaxation takes the time lambda.
Vector relaxing_shift(const Point &at, const Vector &u, const Real &lambda) {
  const Vector reach = lambda * u;
  return reach / sqrt(1 + 4.0 * at.degree() * at.degree() * (reach * at.cell_metric() * reach));
}

/// The normal stress along the gradient of a shear flow in the direction n, which is that of the
/// shear stress. Where that vanishes, it is the mean over the directions across n.
Real stress_along_gradient(const SymmetricTensor &tau, const Vector &n) {
  constexpr double blending = 1e-2;
  const Vector traction = tau * n, shear = traction - (traction * n) * n;
  const Real mean = (trace(tau) - traction * n) / 2;
  const Real anisotropy = tau * tau - 2 * (shear * shear) - pow(traction * n, 2) - 2 * mean * mean;
  const Real weight = shear * shear + blending * max(anisotropy, 0);
  return weight > 0 ? mean + (shear * tau * shear - mean * (shear * shear)) / weight : mean;
}

std::size_t place_of(Field<Scalar> field, const std::vector<Field<Scalar>> &list) {
  return std::find_if(list.begin(), list.end(),
                      [&](Field<Scalar> other) { return other.index == field.index; }) -
         list.begin();
}

} // namespace

Viscoelasticity::Viscoelasticity(Setup &setup)
    : fields(setup), stress_share(setup.property("Viscous stress share")),
      is_3d(setup.dimension() == 3) {
  setup.use_faces();
  setup.use_homotopy();
  if (fields.form == MomentumForm::eeme)
    eeme.emplace(setup, fields);
  for (unsigned k = 0; !fields.is_discontinuous && k < fields.unknowns.size(); ++k)
    setup.upwind(fields.unknowns[k], [this, k](const Point &at) {
      const Kinetics &kinetics = fields.kinetics(at);
      return k < kinetics.size()
                 ? relaxing_shift(at, fields.passing_velocity(at), kinetics.mode(at, k).lambda)
                 : Vector();
    });
  for (std::size_t j = 0; !fields.is_discontinuous && j < fields.all_scalars.size(); ++j)
    setup.upwind(fields.all_scalars[j], [this, q = fields.all_scalars[j]](const Point &at) {
      const std::size_t i = place_of(q, fields.scalars(at));
      return i < fields.scalars(at).size() ? relaxing_shift(at, fields.passing_velocity(at),
                                                            fields.mode_of_scalar(at, i).lambda)
                                           : Vector();
    });
  define_quantities(setup);
}

void Viscoelasticity::define_quantities(Setup &setup) {
  define_polymer_stress(setup, [this](const Point &at) { return stress(at); });
  const unsigned along = setup.is_axisymmetric() ? 1 : 0, across = 1 - along;
  const auto difference = [this](unsigned i, unsigned j) {
    return [this, i, j](const Point &at) {
      const SymmetricTensor tau = stress(at);
      return tau[i][i] - tau[j][j];
    };
  };
  setup.show("First normal stress difference", "Pa",
             "Of the polymer: xx less yy, or axial less radial.", difference(along, across));
  setup.show("Second normal stress difference", "Pa",
             "Of the polymer: yy less zz, or radial less azimuthal.", difference(across, 2));
  setup.show("Least conformation", "", "The least eigenvalue of any mode's conformation.",
             [this](const Point &at) {
               return fields.kinetics(at).least_conformation(at, fields.states(at));
             });
}

void Viscoelasticity::add_scalar_terms(const Point &at, const States &sources, Residual &r) const {
  for (const Field<Scalar> q : fields.all_scalars)
    if (const std::size_t i = place_of(q, fields.scalars(at)); i < sources.scalars.size())
      r.value(q) += fields.mode_of_scalar(at, i).lambda *
                        (at.rate(q) + at.gradient(q) * fields.carrier.velocity(at)) +
                    sources.scalars[i];
    else
      r.value(q) += at.value(q);
}

/// The size of the stress over that of a Newtonian one, where both are well above the modulus.
Real Viscoelasticity::adaptive_ratio(const Point &at, const Kinetics::Terms &terms) const {
  Real viscosity = 0, lambda = 0;
  for (unsigned k = 0; k < fields.kinetics(at).size(); ++k) {
    const PolymerLaw::Mode mode = fields.kinetics(at).mode(at, k);
    viscosity += mode.eta;
    lambda += mode.eta * mode.lambda;
  }
  lambda /= viscosity;
  const SymmetricTensor D = symmetrize(fields.velocity_gradient(at));
  return sqrt((1 + pow(lambda / terms.viscosity, 2) * (terms.stress * terms.stress) / 2) /
              (1 + 2 * lambda * lambda * (D * D)));
}

void Viscoelasticity::cell(const Point &at, Residual &r) const {
  const Field<Vector> u = fields.u;
  const Kinetics &kinetics = fields.kinetics(at);
  const Kinetics::Terms &terms = fields.terms(at);
  Real split_viscosity = 0;
  SymmetricTensor stress = terms.stress;
  for (unsigned k = 0; k < kinetics.size(); ++k) {
    const SymmetricTensor imbalance =
        kinetics.mode(at, k).lambda * fields.material_rate(at, k) + terms.sources[k];
    r.value(fields.unknowns[k]) += imbalance;
    if (fields.form == MomentumForm::mixed_viscous)
      stress -= imbalance;
    split_viscosity += fields.split_viscosity(at, k);
  }
  for (std::size_t k = kinetics.size(); k < fields.unknowns.size(); ++k)
    r.value(fields.unknowns[k]) += at.value(fields.unknowns[k]);
  add_scalar_terms(at, terms.sources, r);
  if (fields.split_excess)
    r.value(*fields.split_excess) += 1 + at.value(*fields.split_excess) - adaptive_ratio(at, terms);

  if (fields.G) {
    const Tensor excess = at.gradient(u) - at.value(*fields.G);
    r.value(*fields.G) -= excess;
    if (fields.form == MomentumForm::devss_g)
      split_viscosity = terms.viscosity;
    else if (fields.form == MomentumForm::davss)
      split_viscosity = terms.viscosity * adaptive_ratio(at, terms);
    stress += 2 * split_viscosity * symmetrize(excess);
  }
  if (stress_share.exists(at))
    stress *= stress_share(at);
  r.gradient(u) += stress;
}

void Viscoelasticity::stabilize(const Point &at, Residual &r) const {
  if (eeme)
    eeme->add_terms(at, r);
}

void Viscoelasticity::interior_face(const Point &at, Residual &r) const {
  const Real outward = fields.passing_velocity(at) * at.normal();
  const Kinetics &kinetics = fields.kinetics(at);
  for (unsigned k = 0; fields.is_discontinuous && outward < 0 && k < kinetics.size(); ++k) {
    const Field<SymmetricTensor> X = fields.unknowns[k];
    r.value(X) -= kinetics.mode(at, k).lambda * outward * (at.value(X) - at.outside(X));
  }
  for (std::size_t i = 0; fields.is_discontinuous && outward < 0 && i < fields.scalars(at).size();
       ++i) {
    const Field<Scalar> q = fields.scalars(at)[i];
    r.value(q) -= fields.mode_of_scalar(at, i).lambda * outward * (at.value(q) - at.outside(q));
  }
}

/// Unless a condition says otherwise, fluid enters as from a long straight duct.
void Viscoelasticity::boundary_face(const Point &at, Residual &r) const {
  if (fields.is_inflow(at) && !at.has_tag(plugin_tags::impermeable) &&
      !at.has_condition(fields.unknowns[0]))
    fields.add_inflow(at, fields.developed(at)(at, shear_across(at, fields.u)), r);
}

SymmetricTensor Viscoelasticity::developed_stress(const Point &at, const Tensor &gradient) const {
  return fields.kinetics(at).evaluate(at, fields.developed(at)(at, gradient), gradient).stress;
}

/// Across a developed flow it is the pressure less the normal stress along the gradient that is
/// uniform. The term in du/dn vanishes there, and keeps the condition well posed without a solvent.
Vector Viscoelasticity::outflow_traction(const Point &at) const {
  if (eeme)
    return eeme->outflow_traction(at);
  const Vector &n = at.normal();
  const Kinetics::Terms &terms = fields.terms(at);
  const Vector traction = terms.stress * n;
  const Real across = is_3d ? stress_along_gradient(terms.stress, n)
                            : terms.stress[0][0] + terms.stress[1][1] - traction * n;
  return (stress_share.exists(at) ? stress_share(at) : 1) *
         (traction - across * n - terms.viscosity * (at.gradient(fields.u) * n));
}

CONVECTA_PLUGIN(
    Viscoelasticity, "viscoelasticity",
    "The stress of the materials' Polymer. Their Viscosity is then that of the solvent.");

} // namespace convecta
