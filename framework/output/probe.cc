#include "output/probe.h"

#include "assembly/boundary_flux.h"
#include "runtime/ranks.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// A maximum is sought more closely in this many cells of each rank.
constexpr std::size_t n_candidates = 32;

unsigned lattice_intervals(const Cell &cell) { return 2 * cell.degree; }

} // namespace

Probe::Probe(const System &system, const Values &x)
    : system(system), mesh(system.discretization.mesh), x(x), values(system.cell_values()) {}

const Probe::Cover &Probe::cover(const Extent &extent) {
  if (const auto known = covers.find(&extent); known != covers.end())
    return known->second;
  Cover found;
  for (unsigned z = 0; z < system.sites.size(); ++z) {
    const Zone &zone = system.sites[z].zone;
    found.zones.push_back(
        static_cast<char>(extent.regions.contains(zone.labels) && zone.provides(*extent.needs)));
  }
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (found.zones[mesh.cells[cell].zone] != 0)
      found.pieces.push_back({cell, no_face});
  if (!ranks::any(!found.pieces.empty()))
    throw InputError(
        extent.regions.origin,
        "These regions have no cell with all the fields and properties that this needs.");

  if (extent.boundaries) {
    found.pieces.clear();
    for (const Face &face : mesh.faces) {
      const bool is_in = mesh.bounds(face, found.zones) &&
                         extent.boundaries->contains(mesh.face_labels[face.labels]);
      found.faces.push_back(static_cast<char>(is_in));
      if (is_in)
        found.pieces.push_back({face.cell, face.number});
    }
    if (!ranks::any(!found.pieces.empty()))
      throw InputError(
          extent.boundaries->origin,
          "No face of these boundaries bounds the cells in question. For a face between "
          "two regions, name under Regions the side that it is seen from.");
  }
  return covers[&extent] = found;
}

double Probe::integral(const Extent &extent, const Quantity &quantity) {
  const std::vector<Piece> &pieces = cover(extent).pieces;
  double sum = 0;
  ranks::together([&] {
    for (const Piece &piece : pieces) {
      values.reinit(piece.cell, mesh.rules.gauss(mesh.cells[piece.cell].degree + 3, piece.face), x);
      for (std::size_t q = 0; q < values.points().size(); ++q)
        sum += values.points()[q].weight * quantity(values.at(q)).value();
    }
  });
  return ranks::sum(sum);
}

/// Points at which the quantity is NaN, such as the tip of a degenerate cell, are passed over.
Probe::Peak Probe::highest(const Piece &piece, const Rule &rule, const Quantity &quantity) {
  values.reinit(piece.cell, rule, x);
  Peak peak = {-HUGE_VAL, piece, {}};
  for (std::size_t q = 0; q < rule.size(); ++q)
    if (const double value = quantity(values.at(q)).value(); value > peak.value)
      peak = {value, piece, rule.points[q]};
  return peak;
}

/// Searches ever finer lattices around the best point.
double Probe::climb(Peak peak, const Quantity &quantity) {
  double width = 1.0 / lattice_intervals(mesh.cells[peak.piece.cell]);
  for (unsigned round = 0; round < 100 && width > 1e-7; ++round) {
    std::array<Line, 3> lines;
    for (unsigned d = 0; d < 3; ++d)
      for (const double side : {0, -1, 1}) {
        lines[d].points.push_back(std::clamp(peak.reference[d] + side * width, 0.0, 1.0));
        lines[d].weights.push_back(1);
      }
    const Peak next = highest(peak.piece, Rule(mesh.dim, lines, peak.piece.face), quantity);
    if (next.value > peak.value)
      peak = next;
    else
      width /= 2;
  }
  return peak.value;
}

double Probe::maximum(const Extent &extent, const Quantity &quantity) {
  const std::vector<Piece> &pieces = cover(extent).pieces;
  double best = -HUGE_VAL;
  ranks::together([&] {
    std::vector<Peak> peaks;
    peaks.reserve(pieces.size());
    for (const Piece &piece : pieces)
      peaks.push_back(
          highest(piece, mesh.rules.lattice(lattice_intervals(mesh.cells[piece.cell]), piece.face),
                  quantity));
    std::sort(peaks.begin(), peaks.end(),
              [](const Peak &a, const Peak &b) { return a.value > b.value; });
    peaks.resize(std::min(peaks.size(), n_candidates));
    for (const Peak &peak : peaks)
      best = std::max(best, climb(peak, quantity));
  });
  return ranks::max(best);
}

std::vector<Real> Probe::at(const Extent &extent, const Place &place,
                            const std::vector<Quantity> &quantities) {
  // Cells that hold the place count before those that nearly do. Each has its sums and a count.
  const std::vector<char> &zones = cover(extent).zones;
  const std::size_t n = quantities.size();
  std::vector<double> sums(2 * (n + 1));
  CellMap map;
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      const std::optional<Place> reference =
          zones[mesh.cells[cell].zone] != 0 ? map.locate(mesh.shape(cell), place) : std::nullopt;
      if (!reference)
        continue;
      const bool is_inside = std::all_of(reference->begin(), reference->end(),
                                         [](double s) { return std::abs(s - 0.5) < 0.5 + 1e-10; });
      double *sum = &sums[is_inside ? 0 : n + 1];
      values.reinit(cell, Rule(mesh.dim, *reference), x);
      for (std::size_t i = 0; i < n; ++i)
        sum[i] += quantities[i](values.at(0)).value();
      ++sum[n];
    }
  });
  sums = ranks::sum(sums);
  const double *sum = &sums[sums[n] > 0 ? 0 : n + 1];
  std::vector<Real> means;
  for (std::size_t i = 0; sum[n] > 0 && i < n; ++i)
    means.emplace_back(sum[i] / sum[n]);
  return means;
}

std::vector<double> Probe::flux(const Extent &extent, unsigned field) {
  if (!extent.boundaries)
    throw InputError(extent.needs->origin, "This plugin asks for a flux without a boundary.");
  const Cover &found = cover(extent);
  return boundary_flux(system, x, field, found.zones, found.faces);
}

} // namespace convecta::internal
