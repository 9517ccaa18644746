#include "polymer_fields.h"

#include <convecta/advanced/exclusions.h>

namespace convecta {
namespace {

MomentumForm read_momentum_form(Setup &setup) {
  const std::vector<std::string> names = {"DEVSS-G", "mixed", "mixed viscous", "EVSS",
                                          "EEME",    "DAVSS", "AVSS"};
  const std::string name =
      setup.choice("Momentum form", "How the polymer stress enters the momentum equation.", names);
  return static_cast<MomentumForm>(std::find(names.begin(), names.end(), name) - names.begin());
}

FieldOptions projection_options(Setup &setup) {
  FieldOptions options;
  options.degree_offset = setup.degree() > 1 ? -1 : 0;
  options.evolves = options.is_shown = false;
  options.stays_in_plane = true;
  return options;
}

} // namespace

PolymerFields::PolymerFields(Setup &setup)
    : laws(polymer_laws(setup, true)), u(setup.field<Vector>("velocity")), carrier(setup),
      form(read_momentum_form(setup)) {
  const bool is_logarithmic =
      read_formulation(setup, laws.all, !is_split() && form != MomentumForm::eeme);
  const std::string advection = setup.choice(
      "Advection", "Upwind discontinuous Galerkin, or continuous with SUPG, which EEME needs.",
      {"automatic", "discontinuous Galerkin", "SUPG"});
  is_discontinuous = advection == "automatic" ? form != MomentumForm::eeme : advection != "SUPG";
  const bool laws_see_G =
      is_split() || form == MomentumForm::devss_g || form == MomentumForm::davss;
  if (laws_see_G || (form == MomentumForm::eeme && !setup.is_zero_in_all_materials("Viscosity")))
    G = setup.unknown<Tensor>("projected gradient", "1/s", projection_options(setup));
  if (form == MomentumForm::avss)
    split_excess = setup.unknown<Scalar>("split excess", "", projection_options(setup));

  FieldOptions options;
  options.element = is_discontinuous ? Element::discontinuous : Element::continuous;
  options.degree_offset = setup.integer(
      "Relative degree",
      "That of the stress less that of the velocity; by default 0 for the forms without G.",
      laws_see_G && setup.degree() > 1 ? -1 : 0, between(-2, 1));
  options.is_shown = false;
  options.stays_in_plane = true;
  std::size_t count = 1;
  for (const Polymer *polymer : laws.all) {
    Material &material = materials.emplace_back();
    material.kinetics = std::make_unique<Kinetics>(*polymer, is_logarithmic);
    material.developed =
        std::make_unique<DevelopedStates>(*material.kinetics, setup.has_three_components() ? 6 : 4);
    count = std::max(count, material.kinetics->size());
    options.stays_in_plane &= material.kinetics->differential == nullptr ||
                              material.kinetics->differential->stays_in_plane;
  }
  check_form(setup, is_logarithmic);

  const std::string name = is_logarithmic ? "log state "
                           : is_split()   ? "elastic state "
                                          : "polymer state ";
  for (std::size_t k = 1; k <= count; ++k)
    unknowns.push_back(setup.unknown<SymmetricTensor>(name + std::to_string(k), "Pa", options));
  add_scalars(setup, options);
  const auto tag_as_jumping = [&](const auto &fields) {
    for (const auto field : fields)
      setup.tag_field(field, plugin_tags::jumps_between_fluids);
  };
  tag_as_jumping(unknowns);
  tag_as_jumping(all_scalars);
  if (G)
    tag_as_jumping(std::array{*G});
  if (split_excess)
    tag_as_jumping(std::array{*split_excess});
  present = elastic = {std::vector<SymmetricTensor>(count), std::vector<Real>(all_scalars.size())};
  if (all_scalars.empty())
    represent_stresses(setup);
}

void PolymerFields::add_scalars(Setup &setup, FieldOptions options) {
  options.is_shown = options.starts_at_zero = true;
  std::map<std::string, Field<Scalar>> by_name;
  for (Material &material : materials)
    for (std::size_t i = 0; i < material.kinetics->size() * material.kinetics->n_scalars(); ++i) {
      const std::string name = material.kinetics->scalar_name(i);
      if (by_name.count(name) == 0)
        by_name[name] = all_scalars.emplace_back(setup.unknown<Scalar>(name, "", options));
      material.scalars.push_back(by_name[name]);
    }
}

/// A stress does not tell the history that an integral law needs.
void PolymerFields::represent_stresses(Setup &setup) const {
  const SymmetricTensor none = isotropic(1) * Real(NAN);
  for (unsigned k = 0; k < unknowns.size(); ++k) {
    const auto stress = [this, k, none](const Point &at) {
      if (kinetics(at).differential == nullptr)
        return none;
      return k < kinetics(at).size() ? kinetics(at).evaluate(at, states(at), Tensor()).stresses[k]
                                     : SymmetricTensor();
    };
    const auto unknown = [this, k, none](const Point &at) {
      if (kinetics(at).differential == nullptr)
        return none;
      if (k >= kinetics(at).size())
        return SymmetricTensor();
      std::vector<SymmetricTensor> stresses;
      for (const Field<SymmetricTensor> field : unknowns)
        stresses.push_back(at.value(field));
      const SymmetricTensor state = developed(at).with_stresses(at, stresses)[k];
      return SymmetricTensor(state -
                             2 * split_viscosity(at, k) * symmetrize(velocity_gradient(at)));
    };
    setup.represent(unknowns[k],
                    "polymer stress" + (unknowns.size() > 1 ? " " + std::to_string(k + 1) : ""),
                    stress, unknown);
  }
}

void PolymerFields::check_form(Setup &setup, bool is_logarithmic) const {
  const bool needs_stress = is_split() || form == MomentumForm::eeme;
  if (needs_stress && is_logarithmic)
    setup.reject("Formulation", refusal("EVSS or EEME", "log conformation"));
  if (form == MomentumForm::eeme && is_discontinuous)
    setup.reject("Advection", refusal("EEME", "discontinuous stress"));
  for (const Material &material : materials) {
    const PolymerLaw *law = material.kinetics->differential;
    if (law == nullptr && (needs_stress || form == MomentumForm::mixed_viscous))
      setup.reject("Momentum form", refusal("integral law", "EVSS, EEME or mixed viscous"));
    if (needs_stress && !law->has_constant_viscosity())
      setup.reject("Momentum form", refusal("EVSS or EEME", "varying polymer viscosity"));
  }
}

Real PolymerFields::split_viscosity(const Point &at, unsigned k) const {
  if (!is_split())
    return 0;
  const Real eta = kinetics(at).differential->mode(at, k).eta;
  return split_excess ? eta * (1 + at.value(*split_excess)) : eta;
}

const States &PolymerFields::states(const Point &at) const {
  for (unsigned k = 0; k < kinetics(at).size(); ++k) {
    present[k] = at.value(unknowns[k]);
    if (is_split())
      present[k] += 2 * split_viscosity(at, k) * symmetrize(at.value(*G));
  }
  for (std::size_t i = 0; !all_scalars.empty() && i < scalars(at).size(); ++i)
    present.scalars[i] = at.value(scalars(at)[i]);
  return present;
}

const Kinetics::Terms &PolymerFields::terms(const Point &at) const {
  for (unsigned k = 0; is_split() && k < kinetics(at).size(); ++k)
    elastic[k] =
        at.value(unknowns[k]) + 2 * (split_viscosity(at, k) - kinetics(at).mode(at, k).eta) *
                                    symmetrize(velocity_gradient(at));
  return kinetics(at).evaluate(at, states(at), velocity_gradient(at),
                               is_split() ? &elastic : nullptr);
}

SymmetricTensor PolymerFields::material_rate(const Point &at, unsigned k) const {
  const Vector velocity = carrier.velocity(at);
  SymmetricTensor rate = at.rate(unknowns[k]) + at.gradient(unknowns[k]) * velocity;
  if (is_split())
    rate += 2 * split_viscosity(at, k) * symmetrize(at.rate(*G) + at.gradient(*G) * velocity);
  if (split_excess)
    rate += 2 * kinetics(at).differential->mode(at, k).eta *
            (at.rate(*split_excess) + at.gradient(*split_excess) * velocity) *
            symmetrize(at.value(*G));
  return rate;
}

bool PolymerFields::is_inflow(const Point &at) const {
  return passing_velocity(at) * at.normal() < -1e-10 * norm(at.value(u));
}

void PolymerFields::add_inflow(const Point &at, const States &entering, Residual &r) const {
  const States &X = states(at);
  const Real outward = passing_velocity(at) * at.normal();
  for (unsigned k = 0; k < entering.tensors.size(); ++k)
    r.value(unknowns[k]) -= kinetics(at).mode(at, k).lambda * outward * (X[k] - entering[k]);
  for (std::size_t i = 0; i < entering.scalars.size(); ++i)
    r.value(scalars(at)[i]) -=
        mode_of_scalar(at, i).lambda * outward * (X.scalars[i] - entering.scalars[i]);
}

} // namespace convecta
