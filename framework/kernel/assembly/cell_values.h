// A solution at the points of a rule on one cell, as plugins see it.
#pragma once

#include "assembly/facing_surfaces.h"
#include "assembly/live_inputs.h"
#include "assembly/mesh_motion.h"
#include "fe/placement.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

/// A time scheme's formula for the rate:  factor x + offset.
struct RateFormula {
  double factor = 0;
  Values offset; ///< Empty in a steady case.

  double step = 0;
  Values previous = {}; ///< The state at the start of that step.

  /// See Point::n_past_states.
  struct Past {
    double weight, time;
    Values x;
  };
  std::vector<Past> past = {};
};

/// What the nonlocal operators have answered, by cell and face.
using Answers = std::map<std::pair<unsigned, int>, std::vector<std::optional<Real>>>;

/// The inputs of a point are the value, the gradient and, if any plugin uses them, the Laplacian of
/// each slot: input s n_parts + part.
class CellValues final : public PointHistory {
public:
  /// Laplacians are those on the placement.
  CellValues(const Placement &placement, const PointScratches &scratches, const RateFormula &rate,
             const Answers &answers)
      : placement(placement), discretization(placement.discretization), scratches(scratches),
        rate(rate), answers(answers) {}

  /// With a `direction`, lane 0 holds the derivative along it, and seed() has no effect.
  void reinit(unsigned cell, const Rule &rule, const Values &x, const Values *direction = nullptr);

  /// Gives lane k the derivative with respect to input `first + k`, until the next call.
  void seed(std::size_t first);

  /// The same with respect to column `first + k`.
  void seed(const LiveInputs &inputs, std::size_t first);

  void clear_seeds() { seed(n_inputs()); }
  /// Adds to each node's entry its share in a function of the point, from that function's
  /// derivatives.
  void spread(std::size_t q, const Real::Lanes &derivatives, Values &gradient) const;
  /// Moves to a point of the rule.
  Point at(std::size_t q);

  /// That of the present point, on the moved mesh.
  Real weight(std::size_t q) const { return points()[q].weight * scratch().data.stretch; }

  PointScratch &scratch() const { return *current_scratch; }
  const std::vector<MappedPoint> &points() const { return *mapped_points; }
  std::size_t n_inputs() const { return scratch().slots.size() * n_parts; }

  unsigned n_past_states() const override { return rate.past.size(); }
  double past_weight(unsigned state) const override { return rate.past[state].weight; }
  double past_time(unsigned state) const override { return rate.past[state].time; }
  /// At the present point.
  double past_value(unsigned state, unsigned field, unsigned component) const override;

  /// A padded row over the shapes for each point, for the basis of a field on this cell.
  const PaddedArray &laplacians(Basis basis) const { return laplacian_rows[basis.kind()]; }

  MeshMotion motion; ///< At the present point, if the mesh moves there.
  std::size_t n_parts = 0;
  bool wants_laplacians = false;                   ///< Even if no plugin has asked for them.
  const FacingSurfaces *facing_surfaces = nullptr; ///< If set, points see their opposites.

private:
  /// A padded row for each slot, over the samples of ShapeTable and then the Laplacians.
  void interpolate(unsigned cell, const Rule &rule, const Values &values, PaddedArray &rows);

  void write_seeds();
  template <unsigned dim, class Store>
  void load(const PaddedArray &rows, std::size_t q, const Store &store);
  template <unsigned dim> void load_fields(std::size_t q);

  /// The Laplacian of a slot as a scalar, before hoop terms are added.
  Real &laplacian_seeds(const Slot &slot) {
    return scalar_laplacians[&slot - scratch().slots.data()];
  }

  const Placement &placement;
  const Discretization &discretization;
  const PointScratches &scratches;
  const RateFormula &rate;
  const Answers &answers;
  const Cell *current_cell = nullptr;
  const Rule *current_rule = nullptr;
  std::size_t first_seeded = 0, current_point = 0;
  const LiveInputs *seeded_inputs = nullptr; ///< Null if each input is a column.
  PointScratch *current_scratch = nullptr;
  CellMap map, moved_map;
  const std::vector<MappedPoint> *mapped_points = nullptr;
  std::vector<MappedPoint> concentrated_points;
  bool has_direction = false, has_laplacians = false, has_previous = false;
  std::size_t row_length = 0;
  std::vector<double> nodal;
  std::vector<Real> scalar_laplacians;
  PaddedArray samples, offset_samples, previous_samples, direction_samples;
  std::array<PaddedArray, Basis::n_kinds> laplacian_rows;
};

} // namespace convecta::internal
