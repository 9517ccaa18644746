#include "local_flow.h"

#include <convecta/advanced/ranks.h>

#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace convecta {
namespace {

namespace geometry = boost::geometry;

using Corner = geometry::model::point<double, 3, geometry::cs::cartesian>;
using Box = geometry::model::box<Corner>;
using BoxOfCell = std::pair<Box, std::size_t>;

/// A curved cell may bulge beyond the points that its bounds are taken from, by this share.
constexpr double bulge = 0.05;

/// In cells. A point that is nearer to a face is on it.
constexpr double touching_distance = 1e-7;

Box widened(const std::array<Triple, 2> &bounds) {
  const auto corner = [&](unsigned side) {
    Triple place;
    for (unsigned d = 0; d < 3; ++d)
      place[d] = bounds[side][d] + bulge * (bounds[side][d] - bounds[1 - side][d]);
    return Corner(place[0], place[1], place[2]);
  };
  return {corner(0), corner(1)};
}

} // namespace

FlowSource::FlowSource(Setup &setup)
    : u(setup.field<Vector>("velocity")),
      displacement(setup.optional_field<Vector>("mesh displacement")), carrier(setup),
      dim(setup.dimension()) {
  setup.use_previous_values();
}

/// On a moving mesh, Point::previous is that at the present place, and the cell's is wanted.
CellFlow::Sample FlowSource::sample(const Point &at) const {
  CellFlow::Sample result = {};
  const double step = at.time_step(), share = carrier.share(at).value();
  for (unsigned i = 0; i < dim; ++i) {
    result.place[i] = at.position()[i].value();
    result.velocity[i] = at.value(u)[i].value() / share;
    if (step == 0)
      continue;
    double rate = (at.value(u)[i].value() - at.previous(u)[i].value()) / step;
    if (at.has(displacement)) {
      result.mesh_velocity[i] =
          (at.value(displacement)[i] - at.previous(displacement)[i]).value() / step;
      rate += (at.gradient(u)[i] * at.mesh_velocity()).value();
    }
    result.acceleration[i] = rate / share;
  }
  for (const Coefficient<Scalar> &quantity : quantities)
    result.quantities.push_back(quantity(at).value());
  return result;
}

struct LocalFlow::Tree {
  geometry::index::rtree<BoxOfCell, geometry::index::linear<8>> boxes;
};

LocalFlow::LocalFlow(const FlowSource &source, SolutionCells &solution, double step)
    : dim(source.dim), cells(solution.size()), faces(solution.face_kinds(source.u)) {
  const bool has_expressions =
      std::any_of(source.quantities.begin(), source.quantities.end(),
                  [](const Coefficient<Scalar> &quantity) { return !quantity.is_constant(); });
  std::vector<BoxOfCell> boxes;
  std::vector<CellFlow::Sample> samples;
  std::vector<double> extremes(7, -HUGE_VAL); // The upper corner, the lower one negated, the speed.
  ranks::together([&] {
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const unsigned own_degree = solution.degree(cell, {source.u.index, 0, FieldKind::vector});
      if (own_degree == 0)
        continue;
      const unsigned degree =
          std::max(own_degree + (has_expressions ? 1 : 0), solution.shape_degree(cell));
      samples.clear();
      solution.for_each_point(cell, Polynomials::sample_line(degree), [&](const Point &at) {
        for (const double speed : samples.emplace_back(source.sample(at)).velocity)
          extremes[6] = std::max(extremes[6], std::abs(speed));
        for (std::size_t k = shifts.size() / 2; k < at.periods().size(); ++k)
          for (const double sign : {1, -1})
            shifts.push_back(
                {sign * at.periods()[k][0], sign * at.periods()[k][1], sign * at.periods()[k][2]});
      });
      cells[cell] = {dim, degree, samples};
      const std::array<Triple, 2> bounds = cells[cell].bounds(step);
      boxes.emplace_back(widened(bounds), cell);
      for (unsigned d = 0; d < 3; ++d) {
        extremes[d] = std::max(extremes[d], bounds[1][d]);
        extremes[3 + d] = std::max(extremes[3 + d], -bounds[0][d]);
      }
    }
  });
  tree = std::make_unique<Tree>(Tree{{boxes.begin(), boxes.end()}});
  extremes = ranks::max(extremes);
  high = {extremes[0], extremes[1], extremes[2]};
  low = {-extremes[3], -extremes[4], -extremes[5]};
  diameter = std::hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
  top_speed = extremes[6];
}

LocalFlow::~LocalFlow() = default;

std::optional<LocalFlow::Location> LocalFlow::find_in(std::size_t cell, const Triple &place,
                                                      double time, double slack) const {
  const std::optional<Triple> point =
      cell < size() && cells[cell].exists() ? cells[cell].locate(place, time, slack) : std::nullopt;
  if (!point)
    return std::nullopt;
  Location found = {cell, *point, 1};
  for (unsigned face = 0; face < 2 * dim; ++face) {
    double &coordinate = found.point[face / 2];
    coordinate = std::clamp(coordinate, 0.0, 1.0);
    if (std::abs(coordinate - face % 2) < touching_distance && faces[cell][face] == FaceKind::inner)
      found.inwardness = std::min(found.inwardness, -cells[cell].outwardness(*point, time, face));
  }
  return found;
}

std::optional<LocalFlow::Location> LocalFlow::find(const Triple &place, double time,
                                                   std::size_t left, double slack) const {
  std::optional<Location> best;
  std::vector<BoxOfCell> candidates;
  for (const Triple &shift : shifts) {
    const Triple image = {place[0] + shift[0], place[1] + shift[1], place[2] + shift[2]};
    candidates.clear();
    tree->boxes.query(geometry::index::intersects(Corner(image[0], image[1], image[2])),
                      std::back_inserter(candidates));
    for (const auto &[box, cell] : candidates)
      if (cell != left || shift != Triple{})
        if (const std::optional<Location> found = find_in(cell, image, time, slack);
            found && (!best || found->inwardness > best->inwardness))
          best = found;
  }
  return best;
}

} // namespace convecta
