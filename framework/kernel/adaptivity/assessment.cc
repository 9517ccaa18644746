#include "adaptivity/assessment.h"

#include "adaptivity/jumps.h"
#include "results/local_cells.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

class Surveyor : public Survey {
public:
  Surveyor(const DiscreteProblem &discrete, const Requests &requests,
           const std::optional<PerCell> &goal_shares)
      : discrete(discrete), mesh(discrete.discretization->mesh), requests(requests),
        goal_shares(goal_shares), values(discrete.system->cell_values()),
        local_cells(*discrete.system, discrete.x) {
    values.wants_laplacians = true;
  }

  PerCell integrals(Domain domain, const Quantity &quantity) override {
    PerCell sums(mesh.cells.size());
    for_each_point(domain, &Rules::gauss, [&](unsigned cell, const Point &at, double weight) {
      sums[cell] += weight * quantity(at).value();
    });
    return sums;
  }

  PerCell maxima(Domain domain, const Quantity &quantity) override {
    PerCell greatest(-HUGE_VAL, mesh.cells.size());
    for_each_point(domain, &Rules::lattice, [&](unsigned cell, const Point &at, double /*weight*/) {
      greatest[cell] = max(greatest[cell], quantity(at)).value();
    });
    greatest[greatest == -HUGE_VAL] = 0;
    return greatest;
  }

  PerCell squared_jumps(Domain domain, const std::vector<Jump> &jumps) override {
    return internal::squared_jumps(mesh, values, discrete.x, cover(domain), jumps);
  }

  /// Points on the faces of the boundary pass from rank to rank, around a ring.
  PerCell distances(Domain boundary) override {
    CellMap map;
    std::vector<double> points;
    for (const Piece &piece : cover(boundary).pieces)
      for (const MappedPoint &point :
           map.map(mesh.shape(piece.cell), mesh.rules.lattice(2, piece.face)))
        points.insert(points.end(), point.position.begin(), point.position.end());
    PerCell least(HUGE_VAL, mesh.cells.size());
    for (unsigned turn = 0; turn < ranks::count(); ++turn, points = ranks::pass_on(points))
      for (unsigned cell = 0; cell < least.size() && !points.empty(); ++cell) {
        const Place centre = map.map(mesh.shape(cell), mesh.rules.gauss(1))[0].position;
        for (std::size_t i = 0; i < points.size(); i += 3)
          least[cell] =
              std::min(least[cell], distance(centre, {points[i], points[i + 1], points[i + 2]}));
      }
    return least;
  }

  PerCell goal_errors() override {
    if (!goal_shares)
      throw InputError(requests.origin, "This needs the entry Adaptivity/Goal.");
    return *goal_shares;
  }

  SolutionCells &cells() override { return local_cells; }

  double sum(const PerCell &numbers) override {
    return ranks::sum(numbers.size() > 0 ? numbers.sum() : 0);
  }

  double negligible_slope(Component component) override {
    return 1e-8 * discrete.scales[component.field] / mesh.diameter;
  }

private:
  SelectedCells cover(Domain domain) const {
    return {*discrete.system, selection_of(domain, requests)};
  }

  template <class Visit>
  void for_each_point(Domain domain, const Rule &(Rules::*family)(unsigned, int) const,
                      const Visit &visit) {
    const std::vector<Piece> pieces = cover(domain).pieces;
    ranks::together([&] {
      for (const Piece &piece : pieces) {
        values.reinit(piece.cell,
                      (mesh.rules.*family)(mesh.cells[piece.cell].degree + 1, piece.face),
                      discrete.x);
        for (std::size_t q = 0; q < values.points().size(); ++q)
          visit(piece.cell, values.at(q), values.points()[q].weight);
      }
    });
  }

  const DiscreteProblem &discrete;
  const LocalMesh &mesh;
  const Requests &requests;
  const std::optional<PerCell> &goal_shares;
  CellValues values;
  LocalCells local_cells;
};

PerCell squared_indicators(const DiscreteProblem &discrete,
                           const std::optional<PerCell> &goal_shares) {
  PerCell squares(discrete.discretization->mesh.cells.size());
  for (const WeightedIndicator &indicator : discrete.system->plugins->indicators) {
    Surveyor survey(discrete, indicator.requests, goal_shares);
    const PerCell own = indicator.weight * indicator.plugin->evaluate(survey);
    if (ranks::any(own.size() != squares.size()) || !std::isfinite(survey.sum(own * own)))
      throw InputError(indicator.requests.origin,
                       "This does not give a finite number for each cell.");
    squares += own * own;
  }
  return squares;
}

} // namespace

Assessment assess(const AdaptivitySettings &settings, const SolverSettings &solver,
                  const Mesh &mesh, const DiscreteProblem &discrete,
                  const std::function<std::unique_ptr<PluginSet>()> &build_plugins,
                  const Memories &memories, Log &log) {
  const Log::Stopwatch stopwatch(log, "error estimate");
  const double tolerance = settings.tolerance.value_or(-1);
  if (settings.goal.empty()) {
    const PerCell squares = squared_indicators(discrete, std::nullopt);
    const double total = std::sqrt(ranks::sum(squares.size() > 0 ? squares.sum() : 0));
    log.line(formatted("       estimated error %.2e", total));
    return {std::sqrt(squares), total, total <= tolerance};
  }
  const GoalEstimate goal =
      estimate_goal(settings, solver, mesh, discrete, build_plugins(), memories);
  const double size = std::max({std::abs(goal.value), std::abs(goal.error), 1e-300});
  const double known = goal.error + goal.regularization_error,
               error = known + std::copysign(goal.front_error, known);
  log.line(formatted("       %s = %.12g, estimated error %.2e", settings.goal.c_str(), goal.value,
                     error) +
           (goal.regularization_error != 0
                ? formatted(": %.1e from the mesh, %.1e at fronts, %.1e from regularization",
                            goal.error, goal.front_error, goal.regularization_error)
                : ""));
  return {std::sqrt(squared_indicators(discrete, PerCell(goal.shares / size))), error,
          std::abs(goal.error) + goal.front_error <= tolerance * size, goal, tolerance * size};
}

void validate_indicators(const AdaptivitySettings &settings, const DiscreteProblem &discrete) {
  const std::size_t n_unknowns = discrete.discretization->layout().n_global;
  if (static_cast<double>(n_unknowns) > settings.most_unknowns)
    throw InputError(settings.unknowns_origin,
                     formatted("The first mesh has %zu unknowns already.", n_unknowns));
  squared_indicators(discrete,
                     settings.goal.empty()
                         ? std::nullopt
                         : std::optional(PerCell(discrete.discretization->mesh.cells.size())));
}

} // namespace convecta::internal
