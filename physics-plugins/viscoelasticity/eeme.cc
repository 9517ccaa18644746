#include "eeme.h"

#include <convecta/advanced/exclusions.h>

namespace convecta {

void EllipticMomentum::check(const Point &at, Residual &r) const {
  const PolymerLaw &law = *fields.kinetics(at).differential;
  PolymerLaw::Mode mode = law.mode(at, 0);
  SymmetricTensor probe;
  probe[0][0] = probe[0][1] = mode.eta / (mode.lambda > 0 ? mode.lambda : 1);
  mode.strain_rate = &probe;
  bool solvent_varies = solvent.may_change(at);
  for (unsigned axis = 0; fields.G && !solvent_varies && axis < 3; ++axis)
    solvent_varies = abs(at.slope_of([&] { return solvent(at); }, axis)) > 0;
  if (law.n_modes != 1 || !law.scalar_names.empty() || !law.has_constant_modulus() ||
      mode.slip != 0 || law.shift_factor(at) != 1 || law.relaxation(at, mode, probe) != probe ||
      law.stress(at, mode, probe) != probe || solvent_varies)
    object(refusal("EEME", "any law but Maxwell"));
  for (unsigned i = 0; i < 3; ++i)
    if (at.is_transient() || r.value(fields.u)[i] != 0)
      object(refusal("EEME", "time or forces"));
}

Vector EllipticMomentum::solvent_force(const Point &at) const {
  if (!fields.G)
    return {};
  // div G' is the gradient of div u, which vanishes.
  return solvent(at) * at.gradient(*fields.G).divergence();
}

void EllipticMomentum::add_terms(const Point &at, Residual &r) const {
  check(at, r);
  const PolymerLaw::Mode mode = fields.kinetics(at).mode(at, 0);
  const Field<SymmetricTensor> tau = fields.unknowns[0];
  const Tensor &L = at.gradient(fields.u);
  const Kinetics::Terms &terms = fields.terms(at);
  r.gradient(fields.u) -= terms.stress;
  r.gradient(fields.u) += L * Tensor(isotropic(terms.viscosity) + mode.lambda * at.value(tau));
  const Vector v = solvent_force(at);
  r.value(fields.u) -= mode.lambda * ((at.gradient(tau).divergence() + v) * L);
  r.gradient(fields.u) += mode.lambda * outer_product(v, at.value(fields.u));
}

Vector EllipticMomentum::outflow_traction(const Point &at) const {
  const Field<SymmetricTensor> tau = fields.unknowns[0];
  const Vector &n = at.normal(), &u = at.value(fields.u), v = solvent_force(at);
  return fields.kinetics(at).mode(at, 0).lambda *
         (at.gradient(fields.u) * (at.value(tau) * n) + (u * n) * v -
          (u * (at.gradient(tau).divergence() + v)) * n);
}

} // namespace convecta
