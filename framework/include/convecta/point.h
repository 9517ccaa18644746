// What a plugin can know about one point of the domain.
#pragma once

#include <convecta/field.h>

#include <array>
#include <cstdint>
#include <optional>

namespace convecta {

class Plugin;

/// A tensor that a plugin hands from one Newton iteration to the next; see Point::predict.
struct Prediction {
  unsigned index;
};

/// What a boundary condition gets back from its nonlocal operator.
struct Answer {
  unsigned index;
};

/// See Setup::volume_integral.
struct VolumeIntegral {
  unsigned index;
};

namespace internal {

class MaterialEvaluator;
struct PredictionAccess;

template <class Kind> struct FieldState {
  Kind value;
  Gradient<Kind> gradient;
  Kind rate;
  Kind laplacian;
  Kind outside;
  Kind previous;
};

template <class Kind> struct CachedProperty {
  Kind value;
  std::uint64_t valid_until = 0;
};

/// What the kernel fills in before it calls a plugin. Plugins read it through Point.
struct PointData {
  explicit PointData(unsigned n_fields) : fields(n_fields), field_lives_here(n_fields) {}

  PerField<FieldState> fields;
  std::vector<char> field_lives_here, field_has_condition;
  std::vector<char> physics_acts_here;
  Vector position;
  Vector normal;
  Vector mesh_velocity;
  Real stretch = 1;
  double time = 0, time_step = 0;
  std::vector<std::optional<Real>> answers;
  double cell_size = 0;
  unsigned degree = 0;
  bool transient = false;
  bool picard = false;
  bool is_sealed = false;
  std::vector<double> typical;
  std::vector<std::optional<double>> typical_slopes;
  double regularization_factor = 1, homotopy_parameter = 1;
  double boundary_area = 0;
  std::vector<double> volume_integrals;
  const std::array<std::array<double, 3>, 3> *inverse_jacobian = nullptr;
  PredictionAccess *predictions = nullptr;

  /// Counts the evaluations. A cached property holds while `stamp <= valid_until`.
  std::uint64_t stamp = 1;
  std::tuple<std::vector<CachedProperty<Scalar>>, std::vector<CachedProperty<Tensor>>> properties;
  MaterialEvaluator *material = nullptr;
};

} // namespace internal

/// The state at one point. A field that does not live here reads as zero.
class Point {
public:
  explicit Point(const internal::PointData &data) : data(data) {}

  template <class Kind> const Kind &value(Field<Kind> f) const { return data.fields[f].value; }

  template <class Kind> const Gradient<Kind> &gradient(Field<Kind> f) const {
    return data.fields[f].gradient;
  }

  /// The time derivative at a fixed place, even on a moving mesh; zero in a steady case.
  template <class Kind> const Kind &rate(Field<Kind> f) const { return data.fields[f].rate; }

  /// At the start of the time step. It needs Setup::use_previous_values, and a time_step().
  template <class Kind> const Kind &previous(Field<Kind> f) const {
    return data.fields[f].previous;
  }

  /// Within the cell. It needs Setup::use_laplacians. It is zero for Element::total_degree, and
  /// has no hoop terms for a tensor.
  template <class Kind> const Kind &laplacian(Field<Kind> f) const {
    return data.fields[f].laplacian;
  }

  /// In Physics::interior_face: the value of a discontinuous or cut field in the next cell.
  template <class Kind> const Kind &outside(Field<Kind> f) const { return data.fields[f].outside; }

  Real divergence(Field<Vector> f) const { return trace(gradient(f)); }
  SymmetricTensor symmetric_gradient(Field<Vector> f) const { return symmetrize(gradient(f)); }

  const Real &value(Component c) const {
    return *c.visit([&](auto f) { return &entry(value(f), c.index); });
  }
  const Vector &gradient(Component c) const {
    return *c.visit([&](auto f) { return &gradient_of_entry(gradient(f), c.index); });
  }
  const Real &laplacian(Component c) const {
    return *c.visit([&](auto f) { return &entry(laplacian(f), c.index); });
  }

  template <class Kind> bool has(Field<Kind> f) const { return data.field_lives_here[f.index]; }

  /// In Physics::boundary_face: whether a boundary condition has this field as a target here.
  template <class Kind> bool has_condition(Field<Kind> f) const {
    return data.field_has_condition[f.index];
  }

  /// In Physics::boundary_face: see BoundarySetup::seal.
  bool is_sealed() const { return data.is_sealed; }

  /// One level for the whole field, midway between the extremes that its boundary conditions name
  /// (or else its initial condition). It moves with the zero of the field's unit.
  double typical(Field<Scalar> f) const { return data.typical[f.index]; }

  /// The field's range over the size of the mesh; none while iterations start from a uniform field.
  template <class Kind> std::optional<double> typical_slope(Field<Kind> f) const {
    return data.typical_slopes[f.index];
  }

  /// A factor on the width of a regularization. The solver starts with a large one and ends with 1,
  /// if a plugin has called Setup::use_regularization.
  double regularization_factor() const { return data.regularization_factor; }

  /// A factor on what makes the equations hard. If a steady solve fails, and a plugin has called
  /// Setup::use_homotopy, the solver walks it from 0 to 1. It is 1 at all other times.
  double homotopy_parameter() const { return data.homotopy_parameter; }

  /// Other names for those two.
  double looseness() const { return regularization_factor(); }
  double ramp() const { return homotopy_parameter(); }

  /// For a primal-dual Newton method, which treats a quantity x such as a stress as an unknown of
  /// its own. After each step the kernel stores x + dx at this point, where dx is the linearized
  /// change of x along the step. In the next iteration predicted() returns that, and the plugin may
  /// build its derivatives from it.
  ///
  /// Use the result in place of x. It is x itself, except in a trial of the line search, which gets
  /// the stored value so as to judge the step without the nonlinearity of x.
  Tensor predict(Prediction prediction, const Tensor &x) const;

  /// What was passed on, which starts as zero. Null where the exact Jacobian is wanted, or none.
  const dealii::Tensor<2, 3> *predicted(Prediction prediction) const;

  /// x itself in a Newton step and frozen(x) in a Picard step. Picard steps freeze all properties.
  template <class Kind> Kind lagged(const Kind &x) const { return data.picard ? frozen(x) : x; }

  const Vector &position() const { return data.position; }

  /// The outward unit normal on a face; zero elsewhere.
  const Vector &normal() const { return data.normal; }

  /// An upwind scheme must look at the velocity relative to this.
  const Vector &mesh_velocity() const { return data.mesh_velocity; }

  /// The volume here, or on a face the area, over that before the mesh moved.
  const Real &stretch() const { return data.stretch; }

  /// In a boundary condition's face terms: the area of all the faces on which it acts.
  double boundary_area() const { return data.boundary_area; }

  double value(VolumeIntegral which) const { return data.volume_integrals[which.index]; }

  /// The answer for this face; none off the faces of that condition.
  const std::optional<Real> &answer(Answer which) const { return data.answers[which.index]; }

  double time() const { return data.time; }
  double time_step() const { return data.time_step; } ///< Zero outside a step.
  bool is_transient() const { return data.transient; }

  /// The side of the square or cube that is as large as the cell.
  double cell_size() const { return data.cell_size; }
  unsigned degree() const { return data.degree; }

  /// G, for which v . G v is the square of the number of such cells that a vector v spans.
  dealii::SymmetricTensor<2, 3> cell_metric() const;

private:
  template <class Kind> friend class Property;
  template <class Kind> friend class Laws;
  template <class Interface> friend class Peers;
  bool has_property(unsigned index) const;
  const Plugin &law(unsigned index) const;

  void evaluate_property(unsigned index) const;
  bool property_depends_on(unsigned index, unsigned other) const;
  Real evaluate_property_given(unsigned index, unsigned other, const Real &value) const;

  const internal::PointData &data;
};

} // namespace convecta
