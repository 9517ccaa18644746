#include "remeshing/remeshing.h"

#include "fe/face_nodes.h"
#include "fe/stored_cells.h"
#include "remeshing/edge_sizes.h"
#include "remeshing/triangulator.h"
#include "solvers/nonlinear/preparation.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// The integral of  x dy,  or in axisymmetry of  x^2 dy,  which sum to an area or a volume. The
/// curve is a polynomial between whole numbers. `origin` is taken off x, against round-off.
double swept(const std::function<Place(double)> &curve, double from, double to, bool is_ring,
             double origin) {
  static const Line line = gauss_line(8);
  constexpr double step = 1e-4;
  double sum = 0;
  while (from < to) {
    const double end = std::min(std::floor(from) + 1, to), h = step * (end - from);
    for (std::size_t q = 0; q < line.points.size() && end - from > 1e-9; ++q) {
      const double u = from + line.points[q] * (end - from), x = curve(u)[0];
      sum += line.weights[q] * (end - from) * (x - origin) * (is_ring ? x + origin : 1) *
             (curve(u + h)[1] - curve(u - h)[1]) / (2 * h);
    }
    from = end;
  }
  return sum;
}

/// The middle of a parabola that has the same volume on each side as this part of the curve.
Place conserving_middle(const OutlineCurve &curve, const double *parameters, bool is_ring) {
  constexpr double straight = 1e-10, greatest_shift = 0.1; // In lengths of the edge.
  const Place start = curve.place(parameters[0]), middle = curve.place(parameters[1]),
              end = curve.place(parameters[2]);
  const double wanted = swept([&](double u) { return curve.place(u); }, parameters[0],
                              parameters[2], is_ring, middle[0]);
  const auto shifted = [&](double share) {
    return Place{middle[0] + share * (end[1] - start[1]), middle[1] - share * (end[0] - start[0]),
                 0};
  };
  const auto excess = [&](double share) {
    return swept([&](double s) { return on_parabola(start, end, shifted(share), s); }, 0, 1,
                 is_ring, middle[0]) -
           wanted;
  };
  const double slope = (excess(greatest_shift) - excess(-greatest_shift)) / (2 * greatest_shift);
  double share = 0;
  for (unsigned i = 0; i < 3; ++i)
    share -= excess(share) / slope;
  const bool is_on_axis = is_ring && middle[0] < straight * distance(start, end);
  return !is_on_axis && std::abs(share) > straight && std::abs(share) < greatest_shift
             ? shifted(share)
             : middle;
}

/// Of the two singular values of the deformation: their ratio, the greater, and the reciprocal of
/// the smaller.
double distortion_between(const MappedPoint &given, const MappedPoint &moved) {
  const double area = moved.determinant / given.determinant;
  if (!(area > 0))
    return HUGE_VAL;
  const auto &G = moved.inverse, &H = given.inverse;
  double square = 0; // Of the norm of F = G^-1 H.
  for (unsigned j = 0; j < 2; ++j)
    square += std::pow(moved.determinant * (G[1][1] * H[0][j] - G[0][1] * H[1][j]), 2) +
              std::pow(moved.determinant * (G[0][0] * H[1][j] - G[1][0] * H[0][j]), 2);
  const double greater =
      (std::sqrt(square + 2 * area) + std::sqrt(std::max(square - 2 * area, 0.0))) / 2;
  return std::max({greater * greater / area, greater, greater / area});
}

} // namespace

double distortion_of(const DiscreteProblem &discrete) {
  const LocalMesh &mesh = discrete.discretization->mesh;
  const Placement placement(*discrete.discretization, discrete.x);
  CellMap given_map, moved_map;
  double greatest = 1;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
    const std::vector<MappedPoint> &given = given_map.map(mesh.shape(cell), rule),
                                   &moved = moved_map.map(placement.shape(cell), rule);
    for (std::size_t q = 0; q < rule.size(); ++q)
      greatest = std::max(greatest, distortion_between(given[q], moved[q]));
  }
  return ranks::max(greatest);
}

RemadeMesh remake_mesh(const DiscreteProblem &discrete, const RemeshingSettings &settings,
                       double time) {
  const System &system = *discrete.system;
  const LocalMesh &old = discrete.discretization->mesh;
  std::vector<char> zone_moves;
  for (unsigned zone = 0; zone < system.scratches.size(); ++zone)
    zone_moves.push_back(system.scratches[zone].motion ? 1 : 0);
  const std::vector<OutlineCurve> curves =
      find_outline(Placement(*discrete.discretization, discrete.x), zone_moves);
  const std::vector<std::vector<double>> divisions = divide_curves(curves, settings, time);

  RemadeMesh mesh;
  std::vector<EdgeSides> sides;
  std::map<unsigned, unsigned> corner_nodes;
  for (std::size_t c = 0; c < curves.size(); ++c) {
    const OutlineCurve &curve = curves[c];
    const std::vector<double> &parameters = divisions[c];
    std::vector<unsigned> nodes;
    std::vector<RemadeMesh::Past> pasts;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const Place exact = curve.place(parameters[k]), given = curve.given_place(parameters[k]),
                  place = k % 2 == 0
                              ? exact
                              : conserving_middle(curve, &parameters[k - 1], old.is_axisymmetric);
      RemadeMesh::Past &past = pasts.emplace_back(
          RemadeMesh::Past{old.remade != nullptr ? old.remade->past_at(given).first_place : given,
                           curve.displacement(parameters[k])});
      for (unsigned d = 0; d < 2; ++d)
        past.first_place[d] += place[d] - exact[d];
      unsigned node = mesh.nodes.size();
      if (k == 0 || k + 1 == parameters.size())
        node = corner_nodes.try_emplace(curve.corners[k == 0 ? 0 : 1], node).first->second;
      if (node == mesh.nodes.size())
        mesh.nodes.push_back(place);
      nodes.push_back(node);
    }
    const OutlinePiece &piece = curve.pieces[0];
    for (std::size_t k = 2; k < nodes.size(); k += 2) {
      mesh.edges.push_back({{nodes[k - 2], nodes[k], nodes[k - 1]},
                            piece.boundaries,
                            {pasts[k - 2], pasts[k], pasts[k - 1]}});
      sides.push_back({piece.left, piece.right});
    }
  }
  triangulate(mesh, sides, old.diameter);
  return mesh;
}

void displace_remade_mesh(DiscreteProblem &discrete, const SolverSettings &settings, Log &log) {
  System &system = *discrete.system;
  const Discretization &discretization = *discrete.discretization;
  const LocalMesh &mesh = discretization.mesh;
  const std::vector<FieldInfo> &infos = system.plugins->fields;
  const unsigned motion = system.plugins->mesh_motion().value();
  const auto follows_a_multiplier = [&](const Instance<BoundaryCondition> *condition) {
    return std::any_of(infos.begin(), infos.end(), [&](const FieldInfo &info) {
      return info.multiplier_in == &condition->requests && info.multiplier_of == motion;
    });
  };
  Values kept(discrete.x.size(), -HUGE_VAL);
  CellMap map;
  for (unsigned index = 0; index < mesh.faces.size(); ++index)
    if (const auto &own = system.conditions[index];
        discretization.spaces[motion].lives_on(mesh.faces[index].cell) &&
        std::any_of(own.begin(), own.end(), follows_a_multiplier))
      for (const auto &[first, point] :
           unknowns_on(system.placement, discretization.spaces[motion], mesh.faces[index], map))
        std::copy_n(mesh.remade->past_at(point.position).displacement.begin(), 2, &kept[first]);
  discretization.layout().combine(kept, Layout::Operation::greatest);

  bool has_displacement = false;
  for (unsigned i = 0; i < discretization.layout().n_shared(); ++i) {
    if (discretization.field_of[i] == motion)
      discrete.x[i] = 0;
    if (kept[i] > -HUGE_VAL) {
      system.held[i] = kept[i];
      has_displacement |= kept[i] != 0;
    }
  }
  discretization.layout().update_ghosts(discrete.x);
  std::string failure;
  if (ranks::any(has_displacement)) {
    FieldSet fields(infos.size());
    fields[motion] = 1;
    const Log::Hush hush(log);
    system.follow_mesh(discrete.x);
    failure = solve_only(
        fields, discrete, settings,
        {SolverSettings::Method::newton, settings.tolerance, settings.most_iterations, true, 1},
        log);
  }
  system.held.clear();
  if (!failure.empty())
    throw RunError("The new mesh could not be displaced as the solid is. " + failure);
  system.follow_mesh(discrete.x);
}

PackedCells carry_states(PackedCells states, const DiscreteProblem &from,
                         const DiscreteProblem &to) {
  const LocalMesh &old = from.discretization->mesh, &mesh = to.discretization->mesh;
  add_shapes(states, Placement(*from.discretization, from.x));
  std::vector<Record> own_regions;
  for (const Cell &cell : old.cells)
    own_regions.emplace_back(old.zones[cell.zone].begin(), old.zones[cell.zone].end());
  std::vector<LabelSet> regions;
  for (const Record &labels : all_records(own_regions))
    regions.emplace_back(labels.begin(), labels.end());
  states.records = all_records(states.records);
  std::vector<const Space *> spaces;
  for (const std::string &name : states.field_names)
    spaces.push_back(&to.discretization->spaces[to.system->plugins->find_field(name).value()]);
  return StoredCells(mesh.dim, std::move(states))
      .resampled_on(
          Placement(*to.discretization, to.x),
          {[&](unsigned cell, std::size_t field) { return spaces[field]->lives_on(cell); },
           [&](unsigned cell, std::size_t source) {
             return regions[source] == mesh.zones[mesh.cells[cell].zone];
           },
           true});
}

} // namespace convecta::internal
