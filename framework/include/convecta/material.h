// The plugin kind for constitutive laws.
#pragma once

#include <convecta/plugin.h>
#include <convecta/setup.h>

namespace convecta {

/// A law for a Scalar or Tensor property. A scalar law can serve as an isotropic tensor.
template <class Kind> class Law : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  virtual Kind value(const Point &at) const = 0;
};

using MaterialLaw = Law<Scalar>;

} // namespace convecta
