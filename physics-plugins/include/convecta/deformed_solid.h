// A solid of finite strain is solved on its undeformed mesh. This lets another equation there see
// its true shape.
#pragma once

#include <convecta/elastic_law.h>

namespace convecta {

/// For Setup::shared. A solid sets this if it changes its shape anywhere.
struct FiniteStrain {
  bool is_in_case = false;
};

class DeformedSolid {
public:
  explicit DeformedSolid(Setup &setup) : solids(setup.peers<Solid>()) {}

  /// The deformation gradient F. None if there is no solid of finite strain here.
  std::optional<Tensor> gradient(const Point &at) const {
    std::optional<Tensor> F;
    solids.for_each(at, [&](const Solid &solid) {
      if (solid.changes_shape(at))
        F = solid.deformation(at);
    });
    return F;
  }

  /// On a face: the true normal, times the true area over that on the mesh.
  Vector area_vector(const Point &at) const {
    const std::optional<Tensor> F = gradient(at);
    return F ? Vector(determinant(*F) * (at.normal() * invert(*F))) : at.normal();
  }

  /// The length of that.
  Real area(const Point &at) const {
    const std::optional<Tensor> F = gradient(at);
    return F ? determinant(*F) * norm(Vector(at.normal() * invert(*F))) : Real(1);
  }

  /// The flux  k grad f  of the true shape, as one on the mesh. The axes of k turn with the solid,
  /// so this is  det(U) U^-1 k U^-1 grad f  for the right stretch U.
  Vector conduction(const Point &at, const Tensor &k, const Vector &slope) const {
    const std::optional<Tensor> F = gradient(at);
    if (!F)
      return k * slope;
    const SymmetricTensor inverse = spectral::function_of(
        symmetrize(transpose(*F) * *F), [](double x) { return 1 / std::sqrt(x); },
        [](double x, double y) { return -1 / (x * std::sqrt(y) + y * std::sqrt(x)); });
    return determinant(*F) * (inverse * Vector(k * (inverse * slope)));
  }

private:
  Peers<Solid> solids;
};

} // namespace convecta
