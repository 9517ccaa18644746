#include "solvers/linear/rigid_motions.h"

#include "fe/parts.h"
#include "solvers/linear/virtual_work.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <gsl/gsl_eigen.h>

namespace convecta::internal {
namespace {

/// The angle at which a motion may cross a wall and still count as free. A flat wall is exact to
/// the digits of a file. The normals of a round one have the error of its cells.
constexpr double flat_wall_misfit = 1e-6, round_wall_misfit = 0.02;

/// Near its axis a rotation is too slow to have a direction.
constexpr double least_speed = 1e-3;

/// A stiffness is none if its terms cancel to this share, as those of advection do, or if it is the
/// round-off of the stiffness against strain.
constexpr double cancelled_share = 0.02, round_off_of_stiffness = 1e-12;

/// The motion at a place, less that at its periodic image if it has one, is to be normal to a
/// direction.
struct Hold {
  Coordinates direction, place;
  std::optional<Coordinates> image;

  /// For a constraint that reaches other nodes: their directions and places, whose motions count
  /// too.
  std::vector<std::pair<Coordinates, Coordinates>> others = {};

  double violation(const RigidMotion &motion) const {
    double sum = direction * (motion.at(place) - (image ? motion.at(*image) : Coordinates()));
    for (const auto &[its_direction, its_place] : others)
      sum += its_direction * motion.at(its_place);
    return sum;
  }
};

struct Eigenmotion {
  RigidMotion motion;
  double value;
  std::vector<double> shares;
};

/// The combinations of some motions that are the eigenvectors of a symmetric matrix.
std::vector<Eigenmotion> eigenmotions(const std::vector<RigidMotion> &motions,
                                      std::vector<double> matrix) {
  const std::size_t n = motions.size();
  std::vector<double> values(n), vectors(n * n);
  gsl_matrix_view a = gsl_matrix_view_array(matrix.data(), n, n),
                  v = gsl_matrix_view_array(vectors.data(), n, n);
  gsl_vector_view lambda = gsl_vector_view_array(values.data(), n);
  const std::unique_ptr<gsl_eigen_symmv_workspace, void (*)(gsl_eigen_symmv_workspace *)> work(
      gsl_eigen_symmv_alloc(n), gsl_eigen_symmv_free);
  gsl_eigen_symmv(&a.matrix, &lambda.vector, &v.matrix, work.get());
  std::vector<Eigenmotion> all(n);
  for (std::size_t k = 0; k < n; ++k) {
    all[k] = {{{}, {}, motions[0].centre}, values[k], {}};
    for (std::size_t i = 0; i < n; ++i) {
      all[k].shares.push_back(vectors[i * n + k]);
      all[k].motion.shift += vectors[i * n + k] * motions[i].shift;
      all[k].motion.spin += vectors[i * n + k] * motions[i].spin;
    }
  }
  return all;
}

/// The labels of the parts that have no face on which all components are given.
std::set<double> loose_parts(const System &system, unsigned field, const Values &labels) {
  const Discretization &discretization = system.discretization;
  const Space &space = discretization.spaces[field];
  std::set<double> all, held;
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
    if (space.lives_on(cell))
      all.insert(labels[space.nodes(cell)[0]]);
  const auto is_given = [&](const Prescription::Node &node) {
    return std::all_of(node.values.begin(), node.values.begin() + space.n_components,
                       std::mem_fn(&std::optional<double>::has_value));
  };
  for (const Prescription &one : system.prescriptions)
    if (one.field == field && !one.nodes.empty() &&
        std::all_of(one.nodes.begin(), one.nodes.end(), is_given))
      held.insert(labels[one.nodes[0].first_component]);
  for (const double label : ranks::concatenate({all.begin(), all.end()}))
    all.insert(label);
  for (const double label : ranks::concatenate({held.begin(), held.end()}))
    all.erase(label);
  return all;
}

/// Finds the places of the nodes. A periodic one is midway between its images, which gives holds.
std::vector<Hold> place_nodes(const Discretization &discretization, FreeBody &body) {
  const LocalMesh &mesh = discretization.mesh;
  const Space &space = discretization.spaces[body.field];
  std::vector<std::pair<unsigned, Coordinates>> sightings;
  Values sums(discretization.layout().size()), counts = sums;
  const auto sight = [&](unsigned node, const Place &place) {
    if (node >= discretization.layout().n_shared())
      return;
    sightings.emplace_back(node, Coordinates({place[0], place[1], place[2]}));
    ++counts[node];
    for (unsigned d = 0; d < mesh.dim; ++d)
      sums[node + d] += place[d];
  };
  CellMap map;
  for (const unsigned cell : body.cells) {
    const unsigned *node = space.nodes(cell);
    for (const MappedPoint &point :
         map.map(mesh.shape(cell), mesh.rules.nodes(space.degrees[cell])))
      sight(*node++, point.position);
    for (const ExtraNode &extra : space.extras_on(cell))
      sight(extra.number, map.map(mesh.shape(cell), Rule(mesh.dim, extra.reference))[0].position);
  }
  discretization.layout().combine(sums);
  discretization.layout().combine(counts);
  for (unsigned node = 0; node < discretization.layout().n_shared(); ++node)
    for (unsigned d = 0; counts[node] > 0 && d < mesh.dim; ++d)
      body.nodes[node][d] = sums[node + d] / counts[node];

  std::vector<Hold> holds;
  for (const auto &[node, place] : sightings)
    if (const Coordinates &mean = body.nodes[node]; (place - mean).norm() > 1e-3 * mesh.diameter)
      for (unsigned c = 0; c < space.n_components; ++c) {
        holds.push_back({{}, place, mean});
        holds.back().direction[c] = 1;
      }
  return holds;
}

void add_constraints(const System &system, const FreeBody &body, std::vector<Hold> &holds) {
  const unsigned n_components = system.discretization.spaces[body.field].n_components;
  for (const auto &[node, place] : body.nodes)
    for (unsigned c = 0; c < n_components; ++c)
      if (const Constraints::Line *line = system.constraints.find(node + c)) {
        Hold hold = {{}, place, std::nullopt};
        hold.direction[c] = 1;
        for (const Term &term : line->terms) {
          const unsigned along = system.discretization.component_of[term.master];
          const auto master = body.nodes.find(term.master - along);
          if (master == body.nodes.end())
            continue;
          if (master->first == node)
            hold.direction[along] -= term.weight;
          else
            hold.others.emplace_back(Coordinates(), master->second).first[along] = -term.weight;
        }
        if (hold.others.empty())
          hold.direction /= hold.direction.norm();
        holds.push_back(hold);
      }
}

/// An axisymmetric body can only move along its axis, and turn about it.
void start_with_all_motions(const PluginSet &plugins, FreeBody &body) {
  std::vector<double> extremes(6, -HUGE_VAL);
  for (const auto &[node, place] : body.nodes)
    for (unsigned d = 0; d < 3; ++d) {
      extremes[d] = std::max(extremes[d], place[d]);
      extremes[3 + d] = std::max(extremes[3 + d], -place[d]);
    }
  extremes = ranks::max(extremes);
  Coordinates centre, corner;
  for (unsigned d = 0; d < 3; ++d) {
    corner[d] = extremes[d];
    centre[d] = plugins.is_axisymmetric && d == 0 ? 0 : (extremes[d] - extremes[3 + d]) / 2;
  }
  body.radius = (corner - centre).norm();
  for (unsigned d = 0; d < 3; ++d) {
    Coordinates axis;
    axis[d] = 1;
    if (plugins.is_axisymmetric ? d == 1 : d < plugins.dimension)
      body.motions.push_back({axis, {}, centre});
    if (plugins.is_axisymmetric ? d == 1 && plugins.has_swirl : d == 2 || plugins.dimension == 3)
      body.motions.push_back({{}, axis / body.radius, centre});
  }
}

/// In 3D a translation may run along a round wall too. Its normals err with the square of their
/// turn within a face.
double misfit_of_translations(const System &system, unsigned field) {
  double turn = 0;
  for (const Prescription &one : system.prescriptions)
    for (const Prescription::Node &node : one.nodes)
      if (one.field == field && node.is_tangential && system.plugins->dimension == 3)
        turn = std::max(turn, distance(node.normal, one.nodes[0].normal));
  return std::clamp(0.1 * std::pow(ranks::max(turn), 2), flat_wall_misfit, round_wall_misfit);
}

void keep_motions_within(const std::vector<Hold> &holds, double least_misfit, FreeBody &body) {
  const std::size_t n = body.motions.size();
  std::vector<double> products(n * n);
  for (const Hold &hold : holds)
    for (std::size_t k = 0; k < n * n; ++k)
      products[k] += hold.violation(body.motions[k / n]) * hold.violation(body.motions[k % n]);
  for (const Eigenmotion &one :
       eigenmotions(std::exchange(body.motions, {}), ranks::sum(products))) {
    double angle = 0;
    for (const Hold &hold : holds)
      angle = std::max(angle, std::abs(hold.violation(one.motion)) /
                                  (one.motion.at(hold.place).norm() + least_speed));
    angle = ranks::max(angle);
    if (angle > least_misfit + round_wall_misfit * one.motion.spin.norm() * body.radius)
      continue;
    body.motions.push_back(one.motion);
    body.misfit = std::max(body.misfit, angle);
  }
}

void keep_motions_that_multipliers_allow(const System &system, const Values &x, FreeBody &body) {
  const VirtualWork work = virtual_work(system, x, body);
  for (const Eigenmotion &one : eigenmotions(std::exchange(body.motions, {}), work.violations))
    if (one.value <= round_off_of_stiffness * work.all_violations)
      body.motions.push_back(one.motion);
}

void keep_motions_without_stiffness(const System &system, const Values &x, FreeBody &body) {
  // A motion that is found only roughly has a part of the others, and of their stiffness.
  const double noise = round_off_of_stiffness + body.misfit * body.misfit;
  const VirtualWork work = virtual_work(system, x, body);
  for (const Eigenmotion &one : eigenmotions(std::exchange(body.motions, {}), work.stiffness)) {
    double gross = 0;
    for (std::size_t k = 0; k < one.shares.size(); ++k)
      gross += one.shares[k] * one.shares[k] * work.gross_stiffness[k];
    if (std::abs(one.value) <= cancelled_share * gross + noise * work.strain_stiffness)
      body.motions.push_back(one.motion);
  }
}

void separate_translations(FreeBody &body) {
  std::vector<double> products;
  for (const RigidMotion &one : body.motions)
    for (const RigidMotion &other : body.motions)
      products.push_back(one.spin * other.spin);
  for (const Eigenmotion &one : eigenmotions(std::exchange(body.motions, {}), products))
    body.motions.push_back(one.motion);
}

bool may_move_rigidly(const System &system, unsigned field) {
  const FieldInfo &info = system.plugins->fields[field];
  return info.options.gauge == Gauge::no_rigid_motion && info.kind == FieldKind::vector &&
         system.discretization.spaces[field].is_continuous() && !system.plugins->mesh_motion();
}

/// With round-off as zeros.
std::string rounded_text(const Coordinates &vector, double size, unsigned dim) {
  Place place = {};
  for (unsigned d = 0; d < dim; ++d)
    place[d] = std::round(vector[d] / size * 1e3) * size / 1e3 + 0.0;
  return describe(place, dim);
}

/// Of the two unit vectors along a line, the one whose first component is positive.
std::string direction_text(const Coordinates &vector, unsigned dim) {
  unsigned first = 0;
  while (first + 1 < dim && std::abs(vector[first]) < least_speed * vector.norm())
    ++first;
  return rounded_text(vector / std::copysign(vector.norm(), vector[first]), 1, dim);
}

/// The parts of a field, each with the motions that its constraints allow.
std::vector<FreeBody> unconstrained_bodies(const System &system, unsigned field,
                                           const Values &labels) {
  const Discretization &discretization = system.discretization;
  const Space &space = discretization.spaces[field];
  std::vector<FreeBody> bodies;
  for (const double label : loose_parts(system, field, labels)) {
    FreeBody body = {field};
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
      if (space.lives_on(cell) && labels[space.nodes(cell)[0]] == label)
        body.cells.push_back(cell);
    std::vector<Hold> holds = place_nodes(discretization, body);
    add_constraints(system, body, holds);
    start_with_all_motions(*system.plugins, body);
    keep_motions_within(holds, misfit_of_translations(system, field), body);
    if (!body.motions.empty())
      bodies.push_back(std::move(body));
  }
  return bodies;
}

/// Of the motions that change no force, the one along which the residual does most work.
std::optional<RigidMotion> driven_free_motion(const System &system, const Values &x,
                                              const FreeBody &body) {
  constexpr double probe = 1e-7, least_answer = 1e-4, least_drive = 1e-7;
  const Layout &layout = system.discretization.layout();
  const Values residual = system.residual(x);
  const auto answer_to = [&](Values change) {
    for (std::size_t i = 0; i < x.size(); ++i)
      change[i] = x[i] + probe * body.radius * change[i];
    return difference(system.residual(change), residual);
  };
  std::vector<Values> answers;
  for (const RigidMotion &motion : body.motions)
    answers.push_back(answer_to(nodal_motion(system.discretization, body, motion)));
  Values strain(x.size());
  for (const auto &[node, place] : body.nodes)
    strain[node + 1] = (place - body.motions[0].centre)[1] / body.radius;
  layout.update_ghosts(strain);
  strain = answer_to(strain);
  std::vector<double> products;
  for (const Values &one : answers)
    for (const Values &other : answers)
      products.push_back(dot_product(layout, one, other));
  RigidMotion driven = {{}, {}, body.motions[0].centre};
  for (const Eigenmotion &one : eigenmotions(body.motions, products)) {
    const double work =
        dot_product(layout, nodal_motion(system.discretization, body, one.motion), residual);
    if (one.value > least_answer * least_answer * dot_product(layout, strain, strain) ||
        !(std::abs(work) > least_drive * std::sqrt(dot_product(layout, residual, residual))))
      continue;
    driven.shift += work * one.motion.shift;
    driven.spin += work * one.motion.spin;
  }
  return driven.shift.norm() + driven.spin.norm() > 0 ? std::optional(driven) : std::nullopt;
}

} // namespace

std::vector<FreeBody> find_free_bodies(const System &system, const FieldSet &active,
                                       const Values &labels, const Values &x) {
  std::vector<FreeBody> bodies;
  for (unsigned field = 0; field < active.size(); ++field) {
    if (active[field] == 0 || !may_move_rigidly(system, field))
      continue;
    for (FreeBody &body : unconstrained_bodies(system, field, labels)) {
      keep_motions_that_multipliers_allow(system, x, body);
      if (!body.motions.empty())
        keep_motions_without_stiffness(system, x, body);
      if (body.motions.empty())
        continue;
      separate_translations(body);
      bodies.push_back(std::move(body));
    }
  }
  return bodies;
}

Values nodal_motion(const Discretization &discretization, const FreeBody &body,
                    const RigidMotion &motion) {
  Values values(discretization.layout().size());
  for (const auto &[node, place] : body.nodes)
    for (unsigned c = 0; c < discretization.spaces[body.field].n_components; ++c)
      values[node + c] = motion.at(place)[c];
  discretization.layout().update_ghosts(values);
  return values;
}

std::string find_lost_hold(const System &system, const FieldSet &active, const Values &x) {
  for (unsigned field = 0; field < active.size(); ++field) {
    const FieldInfo &info = system.plugins->fields[field];
    if (active[field] == 0 || !may_move_rigidly(system, field) || info.options.moves != Moves::body)
      continue;
    for (const FreeBody &body :
         unconstrained_bodies(system, field, label_parts(system.discretization)))
      if (const std::optional<RigidMotion> motion = driven_free_motion(system, x, body))
        return "A body has come free: nothing holds " + in_quotes(info.name) + " against " +
               describe(*motion, body.radius, system.discretization.mesh) +
               ", and the loads drive that.";
  }
  return "";
}

std::string describe(const RigidMotion &motion, double radius, const LocalMesh &mesh) {
  const double rate = motion.spin.norm();
  if (rate * radius < motion.shift.norm() / 10)
    return "a translation along " + direction_text(motion.shift, mesh.dim);
  if (mesh.is_axisymmetric)
    return "a rotation about the axis";
  const Coordinates pivot =
      motion.centre + cross_product_3d(motion.spin, motion.shift) / (rate * rate);
  return "a rotation about " + (mesh.dim == 3 ? direction_text(motion.spin, 3) + " through " : "") +
         rounded_text(pivot, std::pow(10, std::round(std::log10(radius))), mesh.dim);
}

} // namespace convecta::internal
