// What a Point knows beyond the fields and their derivatives. Few models need any of it.
#pragma once

#include <convecta/advanced/point_data.h>
#include <convecta/advanced/tags.h>
#include <convecta/residual.h>

#include <algorithm>
#include <functional>

namespace convecta {

class Plugin;

/// The Point::regularization_factor of a start with no guess.
constexpr double widest_regularization = 1e4;

/// A tensor that a plugin hands from one Newton iteration to the next; see Point::predict.
struct Prediction {
  unsigned index;

  /// A reserve costs nothing until Newton's method struggles. Then Picard steps keep it up too.
  bool is_reserve = false;
};

/// What a boundary condition gets back from its nonlocal operator.
struct Answer {
  unsigned index;
};

/// See BoundarySetup::face_each_other.
struct Facing {
  unsigned index;
};
using Opposite = internal::Opposite;

/// See Setup::volume_integral.
struct VolumeIntegral {
  unsigned index;
};

class ExtendedPoint {
public:
  // An equation as all plugins have stated it:  storage + div flux = source.  Physics::cell cannot
  // ask for these, since it is a part of them, and Physics::stabilize is none.

  /// -f1
  template <class Kind> Gradient<Kind> total_flux(Field<Kind> f) const {
    Residual all = totals();
    Gradient<Kind> flux = all.gradient(f);
    for (unsigned i = 0; i < n_entries<Kind>(); ++i)
      gradient_of_entry(flux, i) *= -1;
    return flux;
  }

  /// The part of f0 that vanishes with the rates.
  template <class Kind> Kind total_storage(Field<Kind> f) const {
    return cell_terms(nullptr, Rates::of_the_scheme).value(f) -
           cell_terms(nullptr, Rates::none).value(f);
  }

  /// The rest of f0, with its sign changed. That includes advection.
  template <class Kind> Kind total_source(Field<Kind> f) const {
    return total_storage(f) - totals().value(f);
  }

  enum class Rates { none, of_the_scheme, of_backward_euler };

  /// What Physics::cell adds, for the plugins that pass a test, or for all if that is null.
  Residual cell_terms(const std::function<bool(const Plugin &)> &test, Rates rates) const;

  // Other states

  /// While it lives, the point has another value. Properties are evaluated anew, so a reference to
  /// one changes too.
  template <class Value> class Supposed {
  public:
    Supposed(const Supposed &) = delete;
    Supposed &operator=(const Supposed &) = delete;
    ~Supposed() { set(before); }

    void set(const Value &value) {
      place = value;
      ++stamp;
    }

  private:
    friend class ExtendedPoint;
    Supposed(const Value &place, const std::uint64_t &stamp, const Value &value)
        : place(const_cast<Value &>(place)), stamp(const_cast<std::uint64_t &>(stamp)),
          before(place) {
      set(value);
    }

    Value &place;
    std::uint64_t &stamp;
    Value before;
  };

  [[nodiscard]] Supposed<Real> suppose_value(Field<Scalar> f, const Real &value) const {
    return {data.fields[f].value, data.stamp, value};
  }

  [[nodiscard]] Supposed<Real> suppose_rate(Field<Scalar> f, const Real &rate) const {
    return {data.fields[f].rate, data.stamp, rate};
  }

  template <class Kind>
  [[nodiscard]] Supposed<Gradient<Kind>> suppose_gradient(Field<Kind> f,
                                                          const Gradient<Kind> &gradient) const {
    return {data.fields[f].gradient, data.stamp, gradient};
  }

  [[nodiscard]] Supposed<Vector> suppose_position(const Vector &position) const {
    return {data.position, data.stamp, position};
  }
  [[nodiscard]] Supposed<double> suppose_time(double time) const {
    return {data.time, data.stamp, time};
  }

  /// The derivative along an axis of a function of place and of the fields' values, by a central
  /// difference.
  Real slope_of(const std::function<Real()> &quantity, unsigned axis) const;

  // Storage in conservation form

  /// The rate of a function of place, time and the fields' values. The time scheme takes
  /// differences of the function itself, so its integral is conserved at any step. Zero outside a
  /// time step.
  Real rate_of(const std::function<Real()> &quantity) const;

  /// That rate, at a point of the mesh, is the sum of  weight (q then - q now)  over these earlier
  /// states. The trapezoid and theta schemes would need the last rate of q too, so a run that
  /// uses these goes on by BDF2.
  unsigned n_past_states() const;
  double past_weight(unsigned state) const;
  double past_value(Field<Scalar> f, unsigned state) const;

  /// The same number for all points of this rank whose cells have the same regions.
  unsigned zone() const { return data.zone; }

  // More of the fields

  /// At the start of the time step. It needs Setup::use_previous_values, and a time_step().
  template <class Kind> const Kind &previous(Field<Kind> f) const {
    return data.fields[f].previous;
  }

  /// Within the cell. It needs Setup::use_laplacians. It is zero for Element::total_degree, and
  /// has no hoop terms for a tensor.
  template <class Kind> const Kind &laplacian(Field<Kind> f) const {
    return data.fields[f].laplacian;
  }
  const Real &laplacian(Component c) const {
    return *c.visit([&](auto f) { return &entry(laplacian(f), c.index); });
  }

  /// One level for the whole field, midway between the extremes that its boundary conditions name
  /// (or else its initial condition). It moves with the zero of the field's unit.
  double typical(Field<Scalar> f) const { return data.typical[f.index]; }

  /// The field's range over the size of the mesh; none while iterations start from a uniform field.
  template <class Kind> std::optional<double> typical_slope(Field<Kind> f) const {
    return data.typical_slopes[f.index];
  }

  // Faces

  /// In Physics::interior_face: the value in the next cell, of a field that may jump. In
  /// BoundaryCondition::facing_terms: that of a target at the opposite point.
  template <class Kind> const Kind &outside(Field<Kind> f) const { return data.fields[f].outside; }

  /// None off the first boundary of that condition, and where nothing lies across.
  const std::optional<Opposite> &opposite(Facing which) const {
    return data.opposites[which.index];
  }

  /// In BoundaryCondition::face: whether the field lives beyond the face too.
  template <class Kind> bool goes_on(Field<Kind> f) const {
    return data.fields_beyond != nullptr && (*data.fields_beyond)[f.index] != 0;
  }

  /// In Physics::boundary_face: whether a boundary condition has this field as a target here.
  template <class Kind> bool has_condition(Field<Kind> f) const {
    return data.field_has_condition[f.index];
  }

  /// In Physics::boundary_face: whether a condition has attached this tag to the face.
  bool has_tag(std::string_view tag) const {
    return std::find(data.tags.begin(), data.tags.end(), tag) != data.tags.end();
  }

  // Nonlocal terms

  /// In a boundary condition's face terms: the area of all the faces on which it acts.
  double boundary_area() const { return data.boundary_area; }

  double value(VolumeIntegral which) const { return data.volume_integrals[which.index]; }

  /// The answer for this face; none off the faces of that condition.
  const std::optional<Real> &answer(Answer which) const { return data.answers[which.index]; }

  /// The area of this face as a nonlocal operator has last seen it, over that on the mesh; see
  /// BoundarySetup::follow_bodies.
  double facet_stretch() const { return data.answers.back().value_or(1).value(); }

  // Cells that die; see Setup::remove_cells

  /// In a result: whether this cell is removed before the next time step.
  bool is_dying() const { return data.is_dying; }
  /// That of all cells that are gone.
  double dead_volume() const { return data.dead_volume; }

  // The map of the mesh

  /// For each periodic condition, the shift from its first boundary to its second.
  const std::vector<Coordinates> &periods() const { return data.periods; }

  /// An upwind scheme must look at the velocity relative to this.
  const Vector &mesh_velocity() const { return data.mesh_velocity; }

  /// The volume here, or on a face the area, over that before the mesh moved.
  const Real &stretch() const { return data.stretch; }

  /// G, for which v . G v is the square of the number of such cells that a vector v spans.
  dealii::SymmetricTensor<2, 3> cell_metric() const;

  // Help for the solver

  /// Whether rates may differ from zero: in a transient case, and in the pseudo-time of a steady
  /// one.
  bool has_rates() const { return data.has_rates; }

  /// A factor on the width of a regularization. The solver starts with a large one and ends with 1,
  /// if a plugin has called Setup::use_regularization. What a factor below 1 changes counts as an
  /// error of the model, in the estimate for a Goal.
  double regularization_factor() const { return data.regularization_factor; }

  /// A factor on what makes the equations hard. If a steady solve fails, and a plugin has called
  /// Setup::use_homotopy, the solver walks it from 0 to 1. It is 1 at all other times.
  double homotopy_parameter() const { return data.homotopy_parameter; }

  /// A primal-dual Newton method treats a quantity x, such as a stress, as an unknown of its own.
  /// Pass x through this call, and go on with the result. After each Newton step the kernel stores
  /// at this point what the linearized equations predict for x at the end of that step.
  ///
  /// The result is x itself. Only while the line search tries a step is it the stored value, so
  /// that the step is judged without the nonlinearity of x.
  Tensor predict(Prediction prediction, const Tensor &x) const;

  /// The stored value, from which a plugin may build its derivatives. It starts as zero. Null where
  /// the exact Jacobian is wanted, or none.
  const dealii::Tensor<2, 3> *predicted(Prediction prediction) const;

  /// If not, predict() only returns x, and a plugin may save itself the work of building that.
  bool is_predicting(Prediction prediction) const;

  // Other names, which stay valid

  double looseness() const { return regularization_factor(); }
  double ramp() const { return homotopy_parameter(); }
  bool is_sealed() const { return has_tag(plugin_tags::impermeable); }

protected:
  explicit ExtendedPoint(const internal::PointData &data) : data(data) {}

  const internal::PointData &data;

private:
  Residual totals() const;

  template <class Kind> static constexpr unsigned n_entries() {
    if constexpr (std::is_same_v<Kind, Scalar>)
      return 1;
    else
      return Kind::n_independent_components;
  }
};

} // namespace convecta
