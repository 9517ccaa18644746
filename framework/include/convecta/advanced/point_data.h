// The numbers behind a Point. Plugins do not use this header themselves.
#pragma once

#include <convecta/field.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace convecta::internal {

class MaterialEvaluator;
struct PointScratch;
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

/// The earlier states of a point within a time step; see Point::n_past_states.
class PointHistory {
public:
  virtual ~PointHistory() = default;

  virtual unsigned n_past_states() const = 0;
  virtual double past_weight(unsigned state) const = 0;
  virtual double past_time(unsigned state) const = 0;
  virtual double past_value(unsigned state, unsigned field, unsigned component) const = 0;
};

/// What lies across from a point of a face; see Point::opposite.
struct Opposite {
  Vector separation;  ///< From the displaced point to the other one.
  Vector slip;        ///< The own displacement less the other's: in a time step, only that step's.
  Coordinates normal; ///< Of the other surface as it is displaced, outward.
  std::vector<char> has_field;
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
  std::vector<std::optional<Real>> answers; ///< The last is Point::facet_stretch.
  std::vector<std::optional<Opposite>> opposites;
  const std::vector<char> *fields_beyond = nullptr;
  bool is_dying = false;
  double dead_volume = 0;
  double cell_size = 0;
  unsigned degree = 0;
  bool transient = false, has_rates = false;
  bool picard = false, calls_reserves = false;
  std::vector<std::string_view> tags;
  std::vector<double> typical;
  std::vector<std::optional<double>> typical_slopes;
  double regularization_factor = 1, homotopy_parameter = 1;
  double boundary_area = 0;
  std::vector<double> volume_integrals;
  std::vector<Coordinates> periods;
  const std::array<std::array<double, 3>, 3> *inverse_jacobian = nullptr;
  PredictionAccess *predictions = nullptr;

  /// Counts the evaluations. A cached property holds while `stamp <= valid_until`.
  std::uint64_t stamp = 1;
  std::tuple<std::vector<CachedProperty<Scalar>>, std::vector<CachedProperty<Tensor>>> properties;
  MaterialEvaluator *material = nullptr;

  PointScratch *scratch = nullptr;
  unsigned zone = 0;
  const PointHistory *history = nullptr; ///< Null outside a time step.
  bool is_euler_step = false; ///< Whether the history is to be seen as backward Euler would.
  bool has_read_past = false;
};

} // namespace convecta::internal
