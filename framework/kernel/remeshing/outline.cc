#include "remeshing/outline.h"

#include "fe/stored_cells.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// In radians. A kink is a corner if it exceeds the first by more than twice the bends of its two
/// faces, or if it exceeds the second.
constexpr double least_kink = 0.03, certain_kink = 0.7;

/// Of the mesh's diameter: places that are nearer are one.
constexpr double same_place = 1e-10;

void send_labels(const LabelSet &labels, Record &record) {
  record.push_back(static_cast<double>(labels.size()));
  record.insert(record.end(), labels.begin(), labels.end());
}

void send_face(const CellShape &shape, int face, Record &record) {
  std::vector<unsigned> nodes = face_nodes(2, shape.degree, face);
  if (face == 0 || face == 3)
    std::reverse(nodes.begin(), nodes.end());
  record.push_back(shape.degree);
  for (const unsigned i : nodes)
    record.insert(record.end(), {shape.node(i)[0], shape.node(i)[1]});
}

/// A face between two regions is sent from the side that moves, or else from one of them.
std::vector<Record> own_pieces(const Placement &placement, const std::vector<char> &zone_moves) {
  const LocalMesh &mesh = placement.discretization.mesh;
  std::vector<Record> records;
  for (const Face &face : mesh.faces) {
    const unsigned zone = mesh.cells[face.cell].zone, other = face.other_zone.value_or(zone);
    if (zone_moves[zone] != zone_moves[other] ? zone_moves[zone] == 0
                                              : mesh.zones[other] < mesh.zones[zone])
      continue;
    Record &record = records.emplace_back();
    send_face(mesh.shape(face.cell), face.number, record);
    send_face(placement.shape(face.cell), face.number, record);
    send_labels(mesh.face_labels[face.labels], record);
    send_labels(mesh.zones[zone], record);
    send_labels(mesh.zones[other], record);
    record.push_back(face.other_zone ? 1 : 0);
    record.push_back(zone_moves[zone] != 0 && zone_moves[other] != 0 ? 0 : 1);
  }
  return records;
}

OutlinePiece received_piece(const Record &record) {
  const double *next = record.data();
  const auto face = [&] {
    FaceMap map = {2, static_cast<unsigned>(*next++), {}, {}};
    for (; map.nodes.size() <= map.degree; next += 2)
      map.nodes.push_back({next[0], next[1], 0});
    return map;
  };
  const auto labels = [&] {
    const double *first = next + 1;
    next = first + static_cast<std::size_t>(*next);
    return LabelSet(first, next);
  };
  OutlinePiece piece = {face(), face(), labels(), labels(), labels(), false};
  if (next[0] == 0)
    piece.right.reset();
  piece.is_anchored = next[1] != 0;
  return piece;
}

double heading_of(const OutlinePiece &piece, double s) {
  constexpr double step = 1e-4;
  const FaceMap &map = piece.is_anchored ? piece.given : piece.moved;
  const Place before = map.position({s - step, 0, 0}), after = map.position({s + step, 0, 0});
  return std::atan2(after[1] - before[1], after[0] - before[0]);
}

double turn_between(double one, double other) {
  return std::abs(std::remainder(other - one, 2 * M_PI));
}

bool goes_on_smoothly(const OutlinePiece &a, const OutlinePiece &b) {
  const double bends = turn_between(heading_of(a, 0), heading_of(a, 1)) +
                       turn_between(heading_of(b, 0), heading_of(b, 1));
  return a.boundaries == b.boundaries && a.left == b.left && a.right == b.right &&
         turn_between(heading_of(a, 1), heading_of(b, 0)) <
             std::min(least_kink + 2 * bends, certain_kink);
}

Place displacement_on(const OutlinePiece &piece, const Place &point) {
  const Place moved = piece.moved.position(point), given = piece.given.position(point);
  return {moved[0] - given[0], moved[1] - given[1], 0};
}

/// The pieces, and how they hang together.
class PieceGraph {
public:
  PieceGraph(std::vector<OutlinePiece> all, double tolerance) : pieces(std::move(all)) {
    std::vector<Place> places;
    for (unsigned i = 0; i < pieces.size(); ++i)
      for (unsigned end = 0; end < 2; ++end) {
        const Place &place =
            end == 0 ? pieces[i].given.nodes.front() : pieces[i].given.nodes.back();
        const auto is_same = [&](const Place &other) { return distance(place, other) < tolerance; };
        const std::size_t v = std::find_if(places.begin(), places.end(), is_same) - places.begin();
        if (v == places.size()) {
          places.push_back(place);
          vertices.emplace_back();
        }
        (end == 0 ? vertices[v].starting : vertices[v].ending).push_back(i);
        vertices[v].is_anchored |= pieces[i].is_anchored;
        (end == 0 ? starts : ends).push_back(v);
      }
    for (Vertex &vertex : vertices)
      vertex.is_corner = vertex.starting.size() != 1 || vertex.ending.size() != 1 ||
                         !goes_on_smoothly(pieces[vertex.ending[0]], pieces[vertex.starting[0]]);
  }

  /// Those from corners come first. What is left are closed curves with no corner.
  std::vector<OutlineCurve> curves() const {
    std::vector<OutlineCurve> all;
    std::vector<char> is_taken(pieces.size());
    for (const bool needs_corner : {true, false})
      for (unsigned first = 0; first < pieces.size(); ++first)
        if (is_taken[first] == 0 && (!needs_corner || vertices[starts[first]].is_corner))
          all.push_back(follow(first, is_taken));
    return all;
  }

private:
  struct Vertex {
    std::vector<unsigned> starting, ending;
    bool is_anchored = false, is_corner = false;
  };

  OutlineCurve follow(unsigned first, std::vector<char> &is_taken) const {
    OutlineCurve curve = {{}, {starts[first], 0}, {}, {0}};
    for (unsigned i = first; is_taken[i] == 0; i = vertices[ends[i]].starting[0]) {
      is_taken[i] = 1;
      curve.pieces.push_back(pieces[i]);
      curve.lengths.push_back(curve.lengths.back() + distance(pieces[i].moved.nodes.front(),
                                                              pieces[i].moved.nodes.back()));
      curve.corners[1] = ends[i];
      if (vertices[ends[i]].is_corner)
        break;
    }
    if (vertices[curve.corners[0]].is_anchored)
      curve.kept_displacements[0] = displacement_on(curve.pieces.front(), {0, 0, 0});
    if (vertices[curve.corners[1]].is_anchored)
      curve.kept_displacements[1] = displacement_on(curve.pieces.back(), {1, 0, 0});
    return curve;
  }

  std::vector<OutlinePiece> pieces;
  std::vector<unsigned> starts, ends; ///< The vertices of each piece.
  std::vector<Vertex> vertices;
};

} // namespace

std::pair<const OutlinePiece *, Place> OutlineCurve::piece_at(double u) const {
  const double index = std::clamp(std::floor(u), 0.0, end() - 1);
  return {&pieces[static_cast<std::size_t>(index)], {u - index, 0, 0}};
}

Place OutlineCurve::displacement(double u) const {
  const auto [piece, point] = piece_at(u);
  if (piece->is_anchored)
    return displacement_on(*piece, point);
  const std::size_t i = piece - pieces.data();
  const double share = (lengths[i] + point[0] * (lengths[i + 1] - lengths[i])) / lengths.back();
  const auto &[first, last] = kept_displacements;
  return {first[0] + share * (last[0] - first[0]), first[1] + share * (last[1] - first[1]), 0};
}

Place OutlineCurve::place(double u) const {
  const auto [piece, point] = piece_at(u);
  const Place moved = piece->moved.position(point), kept = displacement(u);
  return piece->is_anchored ? piece->given.position(point)
                            : Place{moved[0] - kept[0], moved[1] - kept[1], 0};
}

Place OutlineCurve::given_place(double u) const {
  const auto [piece, point] = piece_at(u);
  return piece->given.position(point);
}

std::vector<OutlineCurve> find_outline(const Placement &placement,
                                       const std::vector<char> &zone_moves) {
  std::vector<Record> records = all_records(own_pieces(placement, zone_moves));
  std::sort(records.begin(), records.end());
  std::vector<OutlinePiece> pieces(records.size());
  std::transform(records.begin(), records.end(), pieces.begin(), received_piece);
  return PieceGraph(std::move(pieces), same_place * placement.discretization.mesh.diameter)
      .curves();
}

} // namespace convecta::internal
