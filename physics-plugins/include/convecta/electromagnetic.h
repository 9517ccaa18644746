// What electromagnetic plugins offer each other. Units are SI.
#pragma once

#include <convecta/point.h>

namespace convecta {

constexpr double vacuum_permittivity = 8.8541878128e-12, vacuum_permeability = 4e-7 * M_PI;

/// direct + real cos(omega t) - imaginary sin(omega t).  The direct part may vary slowly.
struct Wave {
  enum Part { direct, real, imaginary };
  std::array<Vector, 3> parts;

  Wave &operator+=(const Wave &other) {
    for (unsigned k = 0; k < 3; ++k)
      parts[k] += other.parts[k];
    return *this;
  }
};

/// The mean over a cycle of a product of two waves.
template <class Product> auto cycle_mean(const Wave &a, const Wave &b, const Product &product) {
  return product(a.parts[0], b.parts[0]) +
         (product(a.parts[1], b.parts[1]) + product(a.parts[2], b.parts[2])) / 2;
}

/// The components of an axisymmetric case are left-handed, so there the sign is -1.
inline Vector cross(const Vector &a, const Vector &b, double handedness) {
  return handedness * cross_product_3d(a, b);
}

/// A physics plugin that is derived from this too carries a current. That is a source of any
/// magnetic field, of Joule heating and of the Lorentz force.
class CurrentSource {
public:
  virtual ~CurrentSource() = default;
  virtual Wave current_density(const Point &at) const = 0;

  /// That of this current alone, per volume, as a mean over a cycle.
  virtual Real joule_heat(const Point &at) const = 0;

  /// Currents in the same material add up before they heat it. One in a wire of its own does not.
  virtual bool has_own_wire() const { return false; }
};

/// One that is derived from this adds to the flux density of the Lorentz force.
class FluxSource {
public:
  virtual ~FluxSource() = default;
  virtual Wave flux_density(const Point &at) const = 0;
};

} // namespace convecta
