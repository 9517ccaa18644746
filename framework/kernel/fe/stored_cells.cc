#include "fe/stored_cells.h"

#include <convecta/advanced/ranks.h>

#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace convecta::internal {
namespace {

namespace geometry = boost::geometry;

using BoxCorner = geometry::model::point<double, 3, geometry::cs::cartesian>;
using BoundingBox = geometry::model::box<BoxCorner>;
using BoxedCell = std::pair<BoundingBox, std::size_t>;

/// In cells: how far a polynomial is continued beyond its cell, and what is round-off.
constexpr double continuation = 0.25, inside_tolerance = 1e-10;

/// A node is looked for this far toward its cell's centre, which settles the side of a jump.
constexpr double nudge = 1e-6;

/// So many of the nearest boxes are tried for a place that is in none.
constexpr unsigned n_far_candidates = 6;

std::size_t length_of_shape(const Record &record, unsigned dim) {
  const auto degree = static_cast<unsigned>(record[record_header_length]);
  return 1 + (degree > 0 ? dim * n_nodes(dim, degree) : 0);
}

BoundingBox box_around(const CellShape &shape) {
  Place low = shape.node(0), high = low;
  for (unsigned i = 1; i < n_nodes(shape.dim, shape.degree); ++i)
    for (unsigned d = 0; d < shape.dim; ++d) {
      low[d] = std::min(low[d], shape.node(i)[d]);
      high[d] = std::max(high[d], shape.node(i)[d]);
    }
  const double margin = continuation * distance(low, high) / 2;
  return {{low[0] - margin, low[1] - margin, low[2] - margin},
          {high[0] + margin, high[1] + margin, high[2] + margin}};
}

Coordinates image_of(const CellShape &shape, const Place &point) {
  Place place = {};
  interpolate_at(shape.dim, shape.degree, point, shape.coordinates, shape.dim, place.data());
  return Coordinates({place[0], place[1], place[2]});
}

} // namespace

void add_shapes(PackedCells &packed, const Placement &placement) {
  const unsigned dim = placement.discretization.mesh.dim;
  remove_shapes(packed, dim);
  for (unsigned cell = 0; cell < packed.records.size(); ++cell) {
    const CellShape shape = placement.shape(cell);
    Record &record = packed.records[cell];
    record[record_header_length] = shape.degree;
    record.insert(record.begin() + record_header_length + 1, shape.coordinates,
                  shape.coordinates + dim * n_nodes(dim, shape.degree));
  }
}

void remove_shapes(PackedCells &packed, unsigned dim) {
  for (Record &record : packed.records) {
    const auto first = record.begin() + record_header_length;
    record.erase(first + 1, first + static_cast<std::ptrdiff_t>(length_of_shape(record, dim)));
    record[record_header_length] = 0;
  }
}

std::vector<Record> all_records(const std::vector<Record> &own) {
  std::vector<double> sent;
  for (const Record &record : own) {
    sent.push_back(static_cast<double>(record.size()));
    sent.insert(sent.end(), record.begin(), record.end());
  }
  const std::vector<double> all = ranks::concatenate(sent);
  std::vector<Record> records;
  for (const double *next = all.data(); next != all.data() + all.size();
       next += records.back().size() + 1)
    records.emplace_back(next + 1, next + 1 + static_cast<std::size_t>(*next));
  return records;
}

struct StoredCells::Tree {
  geometry::index::rtree<BoxedCell, geometry::index::linear<8>> boxes;
};

StoredCells::StoredCells(unsigned dim, PackedCells all) : dim(dim), packed(std::move(all)) {
  std::vector<BoxedCell> boxes;
  for (const Record &record : packed.records) {
    std::vector<CellShape> &own = polynomials.emplace_back();
    for (const double *next = record.data() + record_header_length;
         next != record.data() + record.size();) {
      const std::size_t count =
          own.empty() ? dim : packed.n_components[(own.size() - 1) % packed.n_components.size()];
      own.push_back({dim, static_cast<unsigned>(*next), next + 1});
      next += 1 + (own.back().degree > 0 ? count * n_nodes(dim, own.back().degree) : 0);
    }
    boxes.emplace_back(box_around(own[0]), boxes.size());
  }
  tree = std::make_unique<Tree>(Tree{{boxes.begin(), boxes.end()}});
}

StoredCells::~StoredCells() = default;

std::pair<Place, double> StoredCells::approach(std::size_t cell, const Place &place) const {
  constexpr unsigned most_steps = 20;
  constexpr double difference_step = 1e-5;
  const CellShape &shape = polynomials[cell][0];
  const Coordinates target({place[0], place[1], place[2]});
  Place point = {0.5, 0.5, 0.5};
  for (unsigned i = 0; i < most_steps; ++i) {
    const Coordinates here = image_of(shape, point);
    dealii::Tensor<2, 3> tangents;
    tangents[2][2] = 1;
    for (unsigned a = 0; a < dim; ++a) {
      Place beside = point;
      beside[a] += difference_step;
      tangents[a] = (image_of(shape, beside) - here) / difference_step;
    }
    if (!(determinant(tangents) > 0))
      break;
    const Coordinates step = (target - here) * invert(tangents);
    const Place before = point;
    for (unsigned a = 0; a < dim; ++a)
      point[a] = std::clamp(point[a] + step[a], -continuation, 1 + continuation);
    if (distance(before, point) < inside_tolerance)
      break;
  }
  Place within = point;
  for (double &coordinate : within)
    coordinate = std::clamp(coordinate, 0.0, 1.0);
  return {point, (image_of(shape, within) - target).norm() /
                     distance(shape.node(0), shape.node(n_nodes(dim, shape.degree) - 1))};
}

std::optional<StoredCells::Location> StoredCells::locate(const Place &place, const Test &accepts,
                                                         bool reaches_far) const {
  const BoxCorner corner(place[0], place[1], place[2]);
  const auto passes =
      geometry::index::satisfies([&](const BoxedCell &one) { return accepts(one.second); });
  std::vector<BoxedCell> candidates;
  tree->boxes.query(geometry::index::intersects(corner) && passes, std::back_inserter(candidates));
  if (candidates.empty() && reaches_far)
    tree->boxes.query(geometry::index::nearest(corner, n_far_candidates) && passes,
                      std::back_inserter(candidates));
  std::optional<Location> best;
  double least = reaches_far ? HUGE_VAL : continuation / 2;
  for (const auto &[box, cell] : candidates) {
    const auto [point, miss] = approach(cell, place);
    if (miss < least) {
      least = miss;
      best = {cell, point};
    }
    if (least < inside_tolerance)
      break;
  }
  return best;
}

void StoredCells::evaluate(const Location &location, std::size_t index, double *values) const {
  const CellShape &own = polynomial(location.cell, index);
  interpolate_at(dim, own.degree, location.reference, own.coordinates,
                 packed.n_components[index % packed.n_components.size()], values);
}

/// The field has as many degrees less than its cell as it had. Empty if a node is not found.
std::vector<StoredCells::Location> StoredCells::locate_nodes(const Placement &placement,
                                                             unsigned cell, std::size_t field,
                                                             const Choice &choice) const {
  const LocalMesh &mesh = placement.discretization.mesh;
  const Test accepts = [&](std::size_t source) {
    return polynomial(source, field).degree > 0 && choice.accepts(cell, source);
  };
  const CellShape shape = placement.shape(cell);
  const Coordinates middle = image_of(shape, {0.5, 0.5, 0.5});
  const std::optional<Location> centre =
      locate({middle[0], middle[1], middle[2]}, accepts, choice.reaches_far);
  if (!centre)
    return {};
  const auto offset = static_cast<int>(polynomial(centre->cell, field).degree -
                                       leaf_of(packed.records[centre->cell]).degree);
  const int degree =
      std::clamp<int>(static_cast<int>(mesh.cells[cell].degree) + offset, 1, highest_basis_degree);
  std::vector<Location> nodes;
  for (const Place &point : mesh.rules.nodes(degree).points) {
    const Coordinates node = image_of(shape, point), inner = node + nudge * (middle - node);
    const std::optional<Location> found =
        locate({inner[0], inner[1], inner[2]}, accepts, choice.reaches_far);
    if (!found)
      return {};
    nodes.push_back({found->cell, approach(found->cell, {node[0], node[1], node[2]}).first});
  }
  return nodes;
}

PackedCells StoredCells::resampled_on(const Placement &placement, const Choice &choice) const {
  const LocalMesh &mesh = placement.discretization.mesh;
  const std::size_t n_fields = packed.field_names.size();
  PackedCells result = {packed.field_names, packed.n_components, {}};
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    std::vector<std::vector<Location>> nodes(n_fields);
    for (std::size_t f = 0; f < n_fields; ++f)
      if (choice.wants(cell, f))
        nodes[f] = locate_nodes(placement, cell, f, choice);
    Record &record = result.records.emplace_back(record_header(mesh.cells[cell]));
    record.push_back(0);
    for (std::size_t index = 0; index < n_states() * n_fields; ++index) {
      const std::vector<Location> &own = nodes[index % n_fields];
      const std::size_t first = record.size() + 1, count = packed.n_components[index % n_fields];
      record.push_back(
          own.empty() ? 0 : std::round(std::pow(static_cast<double>(own.size()), 1.0 / dim)) - 1);
      record.resize(first + count * own.size());
      for (std::size_t i = 0; i < own.size(); ++i) {
        std::array<double, Tensor::n_independent_components> values = {};
        evaluate(own[i], index, values.data());
        for (std::size_t c = 0; c < count; ++c)
          record[first + c * own.size() + i] = values[c];
      }
    }
  }
  return result;
}

} // namespace convecta::internal
