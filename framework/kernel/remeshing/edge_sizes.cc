#include "remeshing/edge_sizes.h"

#include <algorithm>

namespace convecta::internal {
namespace {

constexpr unsigned chords_in_a_piece = 4;

/// The size grows by at most this share of the distance.
constexpr double size_growth = 0.3;

constexpr double default_smallest_share = 0.01;

/// Two curves bound a narrow part if the cosine between them is above this.
constexpr double parallel_cosine = 0.8;

/// A short straight part of a curve.
struct Chord {
  Chord(const OutlineCurve &curve, double from, double to)
      : start(curve.place(from)), end(curve.place(to)), middle(curve.place((from + to) / 2)),
        length(distance(start, end)), direction{(end[0] - start[0]) / length,
                                                (end[1] - start[1]) / length, 0},
        has_two_sides(curve.pieces[0].right.has_value()) {}

  /// How far a place lies to its left.
  double offset(const Place &place) const {
    return direction[0] * (place[1] - start[1]) - direction[1] * (place[0] - start[0]);
  }

  /// How far a place lies ahead of its middle.
  double advance(const Place &place) const {
    return direction[0] * (place[0] - middle[0]) + direction[1] * (place[1] - middle[1]);
  }

  double radius() const { return length * length / (8 * std::abs(offset(middle))); }

  Place start, end, middle;
  double length;
  Place direction;
  bool has_two_sides;
  double size = 0;
};

/// Along the normal, to the nearest chord that runs about alongside.
double width_at(const Chord &chord, const std::vector<Chord> &all) {
  double width = HUGE_VAL;
  for (const Chord &other : all) {
    const double first = chord.advance(other.start), last = chord.advance(other.end);
    if (&other == &chord || first * last > 0 ||
        std::abs(last - first) < parallel_cosine * other.length)
      continue;
    const double across =
        (chord.offset(other.start) * last - chord.offset(other.end) * first) / (last - first);
    if (across > 0 || chord.has_two_sides)
      width = std::min(width, std::abs(across));
  }
  return width;
}

void choose_sizes(std::vector<Chord> &chords, const RemeshingSettings &settings, double time) {
  std::vector<double> own;
  for (const Chord &chord : chords) {
    const std::array<double, 3> arguments = {chord.middle[0], chord.middle[1], time};
    const double given = settings.size(arguments.data());
    if (!(given > 0) || std::isinf(given))
      throw RunError("Remeshing/Size is not positive at " + describe(chord.middle, 2) + ".");
    const double needed = std::min(settings.greatest_turn * chord.radius(),
                                   width_at(chord, chords) / settings.triangles_across);
    const double least =
        settings.smallest_size > 0 ? settings.smallest_size : default_smallest_share * given;
    own.push_back(std::min(given, std::max(needed, least)));
  }
  for (Chord &chord : chords) {
    chord.size = HUGE_VAL;
    for (std::size_t k = 0; k < chords.size(); ++k)
      chord.size =
          std::min(chord.size, own[k] + size_growth * distance(chord.middle, chords[k].middle));
  }
}

/// The argument at which a rising broken line has a value. Its points are one apart.
double argument_of(const std::vector<double> &line, double value) {
  const std::size_t i =
      std::upper_bound(line.begin() + 1, line.end() - 1, value) - line.begin() - 1;
  return static_cast<double>(i) + (value - line[i]) / (line[i + 1] - line[i]);
}

/// The parameter between two others whose place is as far from both.
double halfway(const OutlineCurve &curve, double from, double to) {
  const Place start = curve.place(from), end = curve.place(to);
  for (unsigned halvings = 0; halvings < 50; ++halvings) {
    const Place middle = curve.place((from + to) / 2);
    (distance(middle, start) < distance(middle, end) ? from : to) = (from + to) / 2;
  }
  return from;
}

} // namespace

std::vector<std::vector<double>> divide_curves(const std::vector<OutlineCurve> &curves,
                                               const RemeshingSettings &settings, double time) {
  constexpr double most_edges = 1e5, fewest_edges_in_a_loop = 4;
  std::vector<Chord> chords;
  for (const OutlineCurve &curve : curves)
    for (std::size_t k = 0; k < chords_in_a_piece * curve.pieces.size(); ++k)
      chords.emplace_back(curve, static_cast<double>(k) / chords_in_a_piece,
                          static_cast<double>(k + 1) / chords_in_a_piece);
  choose_sizes(chords, settings, time);

  std::vector<std::vector<double>> divisions;
  auto chord = chords.begin();
  for (const OutlineCurve &curve : curves) {
    std::vector<double> counts = {0}; // Of the edges up to each chord.
    for (; counts.size() <= chords_in_a_piece * curve.pieces.size(); ++chord)
      counts.push_back(counts.back() + chord->length / chord->size);
    const double wanted =
        std::max(std::ceil(counts.back() - 1e-6),
                 curve.corners[0] == curve.corners[1] ? fewest_edges_in_a_loop : 1);
    if (!(wanted < most_edges))
      throw RunError("Remeshing/Size asks for more than 100,000 edges on one curve.");
    const auto n_edges = static_cast<unsigned>(wanted);
    std::vector<double> &own = divisions.emplace_back(1, 0.0);
    for (unsigned k = 1; k <= n_edges; ++k) {
      const double next =
          k == n_edges ? curve.end()
                       : argument_of(counts, counts.back() * k / n_edges) / chords_in_a_piece;
      own.insert(own.end(), {halfway(curve, own.back(), next), next});
    }
  }
  return divisions;
}

} // namespace convecta::internal
