#include "viscoelasticity.h"

namespace convecta {
namespace {

/// Like upwind_shift(), for an equation whose relaxation takes the time lambda.
Vector relaxing_shift(const Point &at, const Vector &u, const Real &lambda) {
  const Vector reach = lambda * u;
  return reach / sqrt(1 + 4.0 * at.degree() * at.degree() * (reach * at.cell_metric() * reach));
}

} // namespace

Viscoelasticity::Viscoelasticity(Setup &setup)
    : fields(setup), stress_share(setup.property("Viscous stress share")) {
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
  define_quantities(setup);
}

void Viscoelasticity::define_quantities(Setup &setup) {
  const std::array<const char *, 6> names = {"xx", "yy", "zz", "xy", "xz", "yz"};
  for (unsigned i = 0; i < names.size(); ++i)
    (setup.*(i < 4 || setup.has_three_components() ? &Setup::show : &Setup::define))(
        std::string("Polymer stress ") + names[i], "Pa", "The sum over the modes.",
        [this, i](const Point &at) {
          const SymmetricTensor tau = stress(at);
          return entry(tau, i);
        });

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

  if (fields.G) {
    const Tensor excess = at.gradient(u) - at.value(*fields.G);
    r.value(*fields.G) -= excess;
    stress += 2 * (fields.form == MomentumForm::evss ? split_viscosity : terms.viscosity) *
              symmetrize(excess);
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

/// Across a developed flow it is the pressure less the tangential normal stress that is uniform.
/// The term in du/dn vanishes there, and keeps the condition well posed without a solvent.
Vector Viscoelasticity::outflow_traction(const Point &at) const {
  if (eeme)
    return eeme->outflow_traction(at);
  const Vector &n = at.normal();
  const Kinetics::Terms &terms = fields.terms(at);
  const Vector traction = terms.stress * n;
  return (stress_share.exists(at) ? stress_share(at) : 1) *
         (traction - (trace(terms.stress) - traction * n) * n -
          terms.viscosity * (at.gradient(fields.u) * n));
}

CONVECTA_PLUGIN(
    Viscoelasticity, "viscoelasticity",
    "The stress of the materials' Polymer. Their Viscosity is then that of the solvent.");

} // namespace convecta
