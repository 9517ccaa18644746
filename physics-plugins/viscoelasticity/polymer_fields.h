// The unknowns of a viscoelastic case, and the states and velocity gradient that they stand for.
#pragma once

#include "local_equations.h"

#include <convecta/carrier.h>
#include <convecta/residual.h>

#include <memory>

namespace convecta {

/// How the momentum equation is kept elliptic.
enum class MomentumForm { devss_g, mixed, mixed_viscous, evss, eeme, davss, avss };

class PolymerFields {
public:
  explicit PolymerFields(Setup &setup);

  /// The law at a point.
  const Kinetics &kinetics(const Point &at) const { return *materials[laws.index(at)].kinetics; }
  const DevelopedStates &developed(const Point &at) const {
    return *materials[laws.index(at)].developed;
  }

  /// It lasts until the next call.
  const States &states(const Point &at) const;

  /// That of the particles, relative to the mesh.
  Vector passing_velocity(const Point &at) const {
    return carrier.velocity(at) - at.mesh_velocity();
  }

  /// dX/dt + u . grad X
  SymmetricTensor material_rate(const Point &at, unsigned k) const;

  /// That which the laws see.
  const Tensor &velocity_gradient(const Point &at) const {
    return G && form != MomentumForm::eeme ? at.value(*G) : at.gradient(u);
  }

  const Kinetics::Terms &terms(const Point &at) const;

  /// With EVSS and AVSS, the unknown is the state less this viscosity times G + G'. Else it is 0.
  Real split_viscosity(const Point &at, unsigned k) const;

  bool is_split() const { return form == MomentumForm::evss || form == MomentumForm::avss; }

  /// Those of the law at a point, in the order of States::scalars.
  const std::vector<Field<Scalar>> &scalars(const Point &at) const {
    return materials[laws.index(at)].scalars;
  }

  /// The mode that one of those belongs to.
  PolymerLaw::Mode mode_of_scalar(const Point &at, std::size_t i) const {
    return kinetics(at).mode(at, i / kinetics(at).n_scalars());
  }

  /// Upwinding at the boundary: where fluid enters, it brings these states.
  void add_inflow(const Point &at, const States &entering, Residual &r) const;
  bool is_inflow(const Point &at) const;

  Laws<Polymer> laws;
  Field<Vector> u;
  Carrier carrier;
  MomentumForm form;
  bool is_discontinuous;
  std::optional<Field<Tensor>> G; ///< The projected velocity gradient.

  /// As many as the law with the most states needs.
  std::vector<Field<SymmetricTensor>> unknowns;

  /// The scalar states of all laws.
  std::vector<Field<Scalar>> all_scalars;

  /// With AVSS: the split viscosity over that of the polymer, less 1.
  std::optional<Field<Scalar>> split_excess;

private:
  void add_scalars(Setup &setup, FieldOptions options);
  void represent_stresses(Setup &setup) const;
  void check_form(Setup &setup, bool is_logarithmic) const;

  struct Material {
    std::unique_ptr<Kinetics> kinetics;
    std::unique_ptr<DevelopedStates> developed;
    std::vector<Field<Scalar>> scalars;
  };

  std::vector<Material> materials;
  mutable States present, elastic;
};

} // namespace convecta
