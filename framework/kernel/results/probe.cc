#include "results/probe.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// A maximum is sought more closely in this many cells of each rank.
constexpr std::size_t n_candidates = 32;

/// In cells. A point of a curved wall lies off the polynomial that stands for the wall.
constexpr double on_face_tolerance = 1e-3;

unsigned lattice_intervals(const Cell &cell) { return 2 * cell.degree; }

} // namespace

Probe::Probe(const System &system, const Values &x, Differentiation *differentiation)
    : system(system), mesh(system.discretization.mesh), x(x),
      placement(system.discretization, system.plugins->mesh_motion() ? x : Values()),
      values(system.cell_values()), differentiation(differentiation) {
  system.look_afar(x);
}

const SelectedCells &Probe::cover(const DomainSelection &extent) {
  return covers.try_emplace(&extent, system, extent).first->second;
}

void Probe::move_to(unsigned cell, const Rule &rule) {
  values.reinit(cell, rule, x);
  values.clear_seeds();
}

bool Probe::was_inside(const DomainSelection &extent, const Place &place) {
  const std::vector<char> &zones = cover(extent).zones;
  CellMap map;
  bool is_found = false;
  for (unsigned cell = 0; cell < mesh.cells.size() && !is_found; ++cell)
    is_found = zones[mesh.cells[cell].zone] != 0 && map.locate(mesh.shape(cell), place);
  return ranks::any(is_found);
}

Real Probe::answer(const Real &part) {
  std::vector<double> numbers(Real::n_lanes + 1, part.value());
  part.packed().store(numbers.data());
  numbers = ranks::sum(numbers);
  if (differentiation != nullptr)
    if (const std::size_t lane = differentiation->n_answers++ - differentiation->first_seeded;
        lane < Real::n_lanes)
      numbers[lane] += 1;
  return {numbers.back(), Real::Packed::load(numbers.data())};
}

double Probe::weight(std::size_t ahead) const {
  return differentiation != nullptr && differentiation->sensitivity
             ? differentiation->weights.at(differentiation->n_answers + ahead)
             : 0;
}

void Probe::add_derivative(const Quantity &quantity, double factor, const Weight &weight_at) {
  if (factor == 0)
    return;
  for (std::size_t first = 0; first < values.n_inputs(); first += Real::n_lanes) {
    values.seed(first);
    for (std::size_t q = 0; q < values.points().size(); ++q) {
      const Real value = quantity(values.at(q));
      values.spread(q, factor * (weight_at ? weight_at(q) * value : value).derivatives(),
                    differentiation->sensitivity->gradient);
    }
  }
  values.clear_seeds();
}

Real Probe::integral(const DomainSelection &extent, const Quantity &quantity, bool is_ring) {
  const std::vector<Piece> &pieces = cover(extent).pieces;
  const Weight weight_at = [&](std::size_t q) {
    return is_ring ? values.weight(q)
                   : values.points()[q].plain_weight * values.scratch().data.stretch;
  };
  Real sum = 0;
  ranks::together([&] {
    for (const Piece &piece : pieces) {
      move_to(piece.cell, mesh.rules.gauss(mesh.cells[piece.cell].degree + 3, piece.face));
      for (std::size_t q = 0; q < values.points().size(); ++q) {
        const Real value = quantity(values.at(q));
        sum += weight_at(q) * value;
      }
      add_derivative(quantity, weight(), weight_at);
    }
  });
  return answer(sum);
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
Probe::Peak Probe::climb(Peak peak, const Quantity &quantity) {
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
  return peak;
}

/// Its derivative is that of the quantity at the peak, whose own movement has no effect.
Real Probe::maximum(const DomainSelection &extent, const Quantity &quantity) {
  std::vector<Piece> pieces = cover(extent).pieces;
  if (!extent.boundaries && !extent.is_own) {
    // A quantity such as the wall shear stress exists only on faces.
    const std::vector<Piece> surface = cover(extent).surface(mesh);
    Samples middles;
    for (const Piece &face : surface)
      middles.emplace_back(face.cell, Rule(mesh.dim, Place{0.5, 0.5, 0.5}, face.face));
    if (reads_normal(middles, quantity))
      pieces.insert(pieces.end(), surface.begin(), surface.end());
  }
  Peak best = {-HUGE_VAL, {}, {}};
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
      if (const Peak top = climb(peak, quantity); top.value > best.value)
        best = top;
  });
  const double greatest = ranks::max(best.value);
  if (ranks::min(best.value == greatest ? ranks::mine() : ranks::count()) != ranks::mine() ||
      greatest == -HUGE_VAL)
    return answer(std::isinf(greatest) ? greatest : 0);
  const Rule rule(mesh.dim, best.reference, best.piece.face);
  move_to(best.piece.cell, rule);
  add_derivative(quantity, weight());
  return answer(quantity(values.at(0)));
}

/// The same points, on each face of the surface on which they lie.
Probe::Samples Probe::on_faces(const SelectedCells &selected, const Samples &in_cells) const {
  Samples found;
  for (const Piece &face : selected.surface(mesh))
    for (const auto &[cell, rule] : in_cells) {
      const double inward =
          face.face % 2 == 0 ? rule.points[0][face.face / 2] : 1 - rule.points[0][face.face / 2];
      if (cell == face.cell && inward < on_face_tolerance)
        found.emplace_back(cell, Rule(mesh.dim, rule.points[0], face.face));
    }
  return found;
}

/// Whether the quantity differs between a point of a face and the same point of its cell.
bool Probe::reads_normal(const Samples &faces, const Quantity &quantity) {
  bool differs = false;
  ranks::together([&] {
    for (auto sample = faces.begin(); !differs && sample != faces.end(); ++sample) {
      move_to(sample->first, sample->second);
      const double on_face = quantity(values.at(0)).value();
      const Rule inside(mesh.dim, sample->second.points[0]);
      move_to(sample->first, inside);
      const double in_cell = quantity(values.at(0)).value();
      differs = on_face != in_cell && std::isfinite(on_face) &&
                !(std::abs(on_face - in_cell) < 1e-9 * std::abs(on_face));
    }
  });
  return ranks::any(differs);
}

std::vector<Real> Probe::at(const DomainSelection &extent, const Place &place,
                            const std::vector<Quantity> &quantities) {
  const std::vector<char> &zones = cover(extent).zones;
  Samples holding, near;
  CellMap map;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (const auto reference = zones[mesh.cells[cell].zone] != 0
                                   ? map.locate(placement.shape(cell), place)
                                   : std::nullopt) {
      const bool is_inside = std::all_of(reference->begin(), reference->end(),
                                         [](double s) { return std::abs(s - 0.5) < 0.5 + 1e-10; });
      (is_inside ? holding : near).emplace_back(cell, Rule(mesh.dim, *reference));
    }
  const auto &cells = ranks::any(!holding.empty()) ? holding : near;
  if (!ranks::any(!cells.empty()))
    return {};
  const Samples faces = on_faces(cover(extent), cells);
  const bool is_on_surface = ranks::any(!faces.empty());

  std::vector<Real> means;
  for (const Quantity &quantity : quantities) {
    const Samples &samples = is_on_surface && reads_normal(faces, quantity) ? faces : cells;
    const double count = ranks::sum(static_cast<double>(samples.size()));
    Real mean;
    ranks::together([&] {
      for (const auto &[cell, rule] : samples) {
        move_to(cell, rule);
        mean += quantity(values.at(0)) / count;
        add_derivative(quantity, weight() / count);
      }
    });
    means.push_back(answer(mean));
  }
  return means;
}

Vector Probe::flux(const DomainSelection &extent, unsigned field) {
  if (!extent.boundaries)
    throw InputError(extent.requests->origin, "This plugin asks for a flux without a boundary.");
  const SelectedCells &found = cover(extent);
  bool has_embedded_faces = false;
  for (std::size_t face = 0; face < mesh.faces.size(); ++face)
    has_embedded_faces |= found.faces[face] != 0 && mesh.faces[face].is_embedded;
  if (ranks::any(has_embedded_faces))
    throw InputError(extent.boundaries->origin,
                     "These faces lie inside a region. Name one of their sides under Mesh/Regions, "
                     "and give that as Regions here.");
  const Place weights = {weight(0), weight(1), weight(2)};
  const std::vector<double> components =
      boundary_flux(system, x, field, found.zones, found.faces,
                    weights != Place{} ? &*differentiation->sensitivity : nullptr, weights);
  Vector result;
  for (unsigned c = 0; c < 3; ++c)
    result[c] = answer(ranks::is_first() && c < components.size() ? components[c] : 0);
  return result;
}

} // namespace convecta::internal
