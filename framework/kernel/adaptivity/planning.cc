#include "adaptivity/planning.h"

#include "adaptivity/smoothness.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// Indicators are compared by grade, so that round-off does not part cells that symmetry makes
/// equal. The offset keeps round numbers away from the borders between grades.
constexpr double grades_per_octave = 16;
constexpr int lowest_grade = -4000, highest_grade = 4000;

int grade_of(double indicator) {
  return static_cast<int>(
      std::clamp<double>(std::floor(grades_per_octave * std::log2(indicator) + 0.3137),
                         lowest_grade, highest_grade - 1));
}

/// The least grade above `low` that is `enough`, where all higher ones are too; at most `high`.
template <class Test> int least_grade(int low, int high, const Test &enough) {
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    (enough(middle) ? high : low) = middle;
  }
  return high;
}

std::vector<unsigned> greatest_in_family(const LocalMesh &mesh,
                                         const std::vector<unsigned> &values) {
  std::vector<Key> parents;
  std::vector<double> negated;
  for (unsigned cell = 0; cell < values.size(); ++cell) {
    const CellId &id = mesh.cells[cell].id;
    parents.push_back(id.level > 0 ? id.parent().key() : Key());
    negated.push_back(-1.0 * values[cell]);
  }
  SharedKeys(parents, mesh.forest.order).take_least(negated);
  std::vector<unsigned> greatest(values.size());
  std::transform(negated.begin(), negated.end(), greatest.begin(),
                 [](double value) { return static_cast<unsigned>(-value); });
  return greatest;
}

/// Raises values until those of cells that touch differ by at most one.
void grade_toward_neighbours(const Topology &topology, std::vector<unsigned> &values) {
  for (std::vector<unsigned> before; ranks::any(values != before);) {
    before = values;
    const std::vector<unsigned> around = topology.greatest_around(values);
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      values[cell] = std::max(values[cell] + 1, around[cell]) - 1;
  }
}

class Planner {
public:
  Planner(const AdaptivitySettings &settings, const DiscreteProblem &discrete,
          const PerCell &indicators)
      : settings(settings), discretization(*discrete.discretization), mesh(discretization.mesh),
        indicators(indicators), spectrum(spectra(discrete)) {}

  /// The grade from which on the cells that can be refined hold that share of their squares.
  int bulk_threshold(double share) const {
    const auto sum_from = [&](int grade) {
      double sum = 0;
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
        if (grade_of(indicators[cell]) >= grade && (can_halve(cell) || can_raise(cell)))
          sum += indicators[cell] * indicators[cell];
      return ranks::sum(sum);
    };
    const double wanted = share * sum_from(lowest_grade);
    return wanted == 0 ? highest_grade : least_grade(lowest_grade, highest_grade, [&](int grade) {
                                           return sum_from(grade) < wanted;
                                         }) - 1;
  }

  int top_grade() const {
    return grade_of(ranks::max(indicators.size() > 0 ? indicators.max() : 0));
  }

  std::vector<Change> changes_for(int threshold) const {
    std::vector<Change> changes;
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      changes.push_back(grade_of(indicators[cell]) >= threshold ? refined(cell)
                                                                : coarsened(cell, threshold));
    reconcile(mesh, changes);
    return changes;
  }

  bool fits(const std::vector<Change> &changes) const {
    return !std::isfinite(settings.most_unknowns) ||
           static_cast<double>(discretization.unknowns_after(changes)) <= settings.most_unknowns;
  }

  Plan plan_of(std::vector<Change> changes, bool is_capped) const {
    bool differs = false;
    double disturbance = 0;
    for (unsigned cell = 0; cell < changes.size(); ++cell)
      if (changes[cell].step != 0 || changes[cell].degree != mesh.cells[cell].degree) {
        differs = true;
        disturbance = std::max(disturbance, spectrum[cell].top);
      }
    return {std::move(changes), !ranks::any(differs), is_capped, ranks::max(disturbance)};
  }

private:
  bool can_halve(unsigned cell) const {
    return settings.changes_levels && mesh.cells[cell].id.level < settings.highest_level;
  }
  bool can_raise(unsigned cell) const {
    return settings.changes_degrees && mesh.cells[cell].degree < settings.top_degree;
  }

  Change refined(unsigned cell) const {
    if (can_raise(cell) && (spectrum[cell].decay < settings.smooth_decay || !can_halve(cell)))
      return {0, mesh.cells[cell].degree + 1};
    return {can_halve(cell) ? 1 : 0, mesh.cells[cell].degree};
  }

  /// Only if the indicator is then expected to stay below half the threshold.
  Change coarsened(unsigned cell, int threshold) const {
    const Cell &it = mesh.cells[cell];
    const auto can_bear = [&](double growth) {
      return settings.coarsens && grade_of(2 * growth * indicators[cell]) < threshold;
    };
    if (settings.changes_levels && it.id.level > settings.lowest_level &&
        can_bear(std::exp2(it.degree + mesh.dim / 2.0)))
      return {-1, it.degree};
    const bool lowers = settings.changes_degrees && it.degree > settings.lowest_degree &&
                        can_bear(2 / std::clamp(spectrum[cell].decay, 0.01, 0.2));
    return {0, it.degree - (lowers ? 1 : 0)};
  }

  const AdaptivitySettings &settings;
  const Discretization &discretization;
  const LocalMesh &mesh;
  const PerCell &indicators;
  std::vector<Spectrum> spectrum;
};

} // namespace

void reconcile(const LocalMesh &mesh, std::vector<Change> &changes) {
  const std::size_t n = changes.size();
  std::vector<unsigned> levels(n), degrees(n), objects(n);
  for (std::size_t cell = 0; cell < n; ++cell) {
    levels[cell] = mesh.cells[cell].id.level + (changes[cell].step > 0 ? 1 : 0);
    degrees[cell] = changes[cell].degree;
  }
  grade_toward_neighbours(mesh.topology, levels);
  grade_toward_neighbours(mesh.topology, degrees);

  // Siblings touch, so this also finds one that has children.
  const std::vector<unsigned> around = mesh.topology.greatest_around(levels);
  for (std::size_t cell = 0; cell < n; ++cell)
    objects[cell] = changes[cell].step >= 0 || around[cell] > mesh.cells[cell].id.level ? 1 : 0;
  objects = greatest_in_family(mesh, objects);
  const std::vector<unsigned> family_degrees = greatest_in_family(mesh, degrees);
  for (std::size_t cell = 0; cell < n; ++cell)
    changes[cell] =
        objects[cell] == 0
            ? Change{-1, family_degrees[cell]}
            : Change{static_cast<int>(levels[cell] - mesh.cells[cell].id.level), degrees[cell]};
}

Plan plan_changes(const AdaptivitySettings &settings, const DiscreteProblem &discrete,
                  const PerCell &indicators, bool is_moving) {
  const Planner planner(settings, discrete, indicators);
  const bool is_uniform = settings.refine_fraction == 1;
  const auto n_cells = static_cast<double>(discrete.discretization->mesh.n_global_cells);
  const int threshold =
      is_moving && settings.tolerance ? grade_of(*settings.tolerance / std::sqrt(n_cells))
      : is_uniform
          ? lowest_grade
          : std::min(planner.bulk_threshold(settings.refine_fraction), planner.top_grade() + 1);
  if (std::vector<Change> changes = planner.changes_for(threshold); planner.fits(changes))
    return planner.plan_of(std::move(changes), false);
  if (is_uniform)
    return {};
  std::vector<Change> changes =
      planner.changes_for(least_grade(threshold, planner.top_grade() + 1, [&](int grade) {
        return planner.fits(planner.changes_for(grade));
      }));
  return planner.fits(changes) ? planner.plan_of(std::move(changes), true) : Plan();
}

} // namespace convecta::internal
