// For a stress that is no function of the present velocity gradient, such as a polymer's. Inlets,
// outlets and pores need to know what it would be in a developed flow. They find it with
// Setup::peers.
#pragma once

#include <convecta/plugin.h>
#include <convecta/point.h>

namespace convecta {

class ExtraStress {
public:
  virtual ~ExtraStress() = default;

  virtual SymmetricTensor stress(const Point &at) const = 0;

  /// The stress in a steady flow with this velocity gradient along all of a particle's path.
  virtual SymmetricTensor developed_stress(const Point &at, const Tensor &gradient) const = 0;

  /// The traction of this plugin's terms on an opening, such that developed flow passes through it
  /// undisturbed at a uniform outside pressure.
  virtual Vector outflow_traction(const Point &at) const = 0;
};

inline bool has_extra_stress(const Plugin &plugin) {
  return dynamic_cast<const ExtraStress *>(&plugin) != nullptr;
}

/// The gradient of the shear flow that has the profile of u . n across a boundary.
inline Tensor shear_across(const Point &at, Field<Vector> u) {
  const Vector &n = at.normal();
  const Vector slope = n * at.gradient(u);
  return outer_product(n, slope - (slope * n) * n);
}

} // namespace convecta
