// The transport of the polymer's states, and their stress in the momentum equation (Reddy and
// Gartling 6.5 to 6.8). DEVSS-G adds  eta (grad u - G)  and its transpose to that stress, where G
// is the continuous projection of grad u, and gives the laws G for the velocity gradient. DAVSS
// and AVSS let that eta grow with the stress (Sun et al. 1999, 1996).
#pragma once

#include "eeme.h"

#include <convecta/extra_stress.h>
#include <convecta/physics.h>

namespace convecta {

class Viscoelasticity : public Physics, public ExtraStress {
public:
  explicit Viscoelasticity(Setup &setup);

  void cell(const Point &at, Residual &r) const override;
  void stabilize(const Point &at, Residual &r) const override;
  void interior_face(const Point &at, Residual &r) const override;
  void boundary_face(const Point &at, Residual &r) const override;

  SymmetricTensor stress(const Point &at) const override { return fields.terms(at).stress; }
  SymmetricTensor developed_stress(const Point &at, const Tensor &gradient) const override;
  Vector outflow_traction(const Point &at) const override;

  const PolymerFields fields;

private:
  void define_quantities(Setup &setup);
  void add_scalar_terms(const Point &at, const States &sources, Residual &r) const;
  Real adaptive_ratio(const Point &at, const Kinetics::Terms &terms) const;

  Property<Scalar> stress_share;
  bool is_3d;
  std::optional<EllipticMomentum> eeme;
};

} // namespace convecta
