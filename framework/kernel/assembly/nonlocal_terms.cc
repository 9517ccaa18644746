#include "assembly/nonlocal_terms.h"

#include "assembly/system.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

const Rule &rule_on(const LocalMesh &mesh, const Face &face) {
  return mesh.rules.gauss(mesh.cells[face.cell].degree + 1, face.number);
}

/// Facets follow their bodies when a point has moved by this share of its face.
constexpr double least_facet_move = 3e-3;

std::vector<Facet> facets_of(const std::vector<double> &numbers, unsigned dim) {
  std::vector<Facet> facets;
  for (auto next = numbers.begin(); next != numbers.end();) {
    const auto take = [&] {
      next += 3;
      return Coordinates({next[-3], next[-2], next[-1]});
    };
    Facet &facet = facets.emplace_back();
    facet.area = *next++;
    facet.normal = take();
    facet.points.resize(n_nodes(dim - 1, Facet::n_intervals));
    std::generate(facet.points.begin(), facet.points.end(), take);
  }
  return facets;
}

bool has_moved(const Facet &before, const Facet &now) {
  const double size = (now.points.back() - now.points[0]).norm();
  for (std::size_t i = 0; i < now.points.size(); ++i)
    if ((now.points[i] - before.points[i]).norm() > least_facet_move * size)
      return true;
  return false;
}

/// A facet that no body moves keeps hold of the corners that it shares with one that does.
void close_tears(const std::vector<Facet> &undeformed, std::vector<Facet> &facets) {
  constexpr std::size_t n = Facet::n_intervals;
  const auto corners = [&](const Facet &facet) {
    const std::size_t last = facet.points.size() - 1;
    return std::array<std::size_t, 4>{0, n, last - n, last};
  };
  std::vector<std::array<Coordinates, 2>> moves;
  for (std::size_t k = 0; k < facets.size(); ++k)
    for (const std::size_t i : corners(facets[k]))
      if (facets[k].points[i] != undeformed[k].points[i])
        moves.push_back({undeformed[k].points[i], facets[k].points[i] - undeformed[k].points[i]});
  for (std::size_t k = 0; k < facets.size(); ++k) {
    const std::vector<Coordinates> &given = undeformed[k].points;
    if (facets[k].points != given)
      continue;
    std::array<Coordinates, 4> shifts;
    for (unsigned c = 0; c < 4; ++c)
      for (const auto &[place, shift] : moves)
        if ((place - given[corners(facets[k])[c]]).norm() < 1e-8 * (given[1] - given[0]).norm())
          shifts[c] = shift;
    for (std::size_t i = 0; i < given.size(); ++i) {
      const std::size_t row = i / (n + 1);
      const double a = static_cast<double>(i % (n + 1)) / n, b = static_cast<double>(row) / n;
      facets[k].points[i] += (1 - b) * ((1 - a) * shifts[0] + a * shifts[1]) +
                             b * ((1 - a) * shifts[2] + a * shifts[3]);
    }
  }
}

/// Moves the entries on a cell out of an array that is zero elsewhere.
Combination take_entries(const Discretization &discretization, unsigned cell, Values &values) {
  Combination entries;
  for (const Space &space : discretization.spaces)
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      for (unsigned c = 0, k = space.nodes(cell)[i]; c < space.n_components; ++c, ++k)
        if (values[k] != 0)
          entries.push_back({k, std::exchange(values[k], 0)});
  return entries;
}

} // namespace

void NonlocalTerms::connect(const System &owner) {
  if (std::exchange(system, &owner) == nullptr)
    find_links();
  for (Link &link : links) {
    std::vector<double> geometry = gather(link.faces);
    link.undeformed = facets_of(geometry, owner.discretization.mesh.dim);
    link.areas.clear();
    for (std::size_t k = 0; k < link.faces.size(); ++k)
      link.areas.push_back(link.undeformed[link.first + k].area);
    if (link.has_seen_bodies)
      geometry = gather(link.faces, link.bodies);
    if (!link.relay || geometry != link.geometry)
      renew(link, std::move(geometry));
  }
}

void NonlocalTerms::renew(Link &link, std::vector<double> geometry) {
  link.geometry = std::move(geometry);
  const Surface surface = surface_of(link);
  link.relay = link.condition->plugin->connect(surface);
  if (!link.relay)
    throw InputError(link.condition->requests.origin,
                     "This plugin uses a relay, but connects none.");
  for (std::size_t k = 0; link.has_seen_bodies && k < link.faces.size(); ++k) {
    const Face &face = system->discretization.mesh.faces[link.faces[k]];
    answers[{face.cell, face.number}].back() = surface.facets[link.first + k].area / link.areas[k];
  }
}

void NonlocalTerms::follow_bodies(const Values &x) {
  const std::vector<FieldInfo> &fields = system->plugins->fields;
  if (std::none_of(fields.begin(), fields.end(),
                   [](const FieldInfo &field) { return field.options.moves == Moves::body; }))
    return;
  const unsigned dim = system->discretization.mesh.dim;
  for (Link &link : links) {
    if (!link.condition->requests.follows_bodies)
      continue;
    std::vector<double> geometry = gather(link.faces, x);
    const std::vector<Facet> before = facets_of(link.geometry, dim), now = facets_of(geometry, dim);
    if (std::equal(before.begin(), before.end(), now.begin(), std::not_fn(has_moved)))
      continue;
    link.bodies = x;
    link.has_seen_bodies = true;
    renew(link, std::move(geometry));
  }
}

std::vector<Facet>
NonlocalTerms::outer_facets(const Link &link,
                            const std::function<bool(const LabelSet &)> &is_wanted) const {
  const LocalMesh &mesh = system->discretization.mesh;
  std::vector<unsigned> faces;
  for (unsigned f = 0; f < mesh.faces.size(); ++f)
    if (const Face &face = mesh.faces[f];
        !face.other_zone && !face.is_on_axis && is_wanted(mesh.face_labels[face.labels]))
      faces.push_back(f);
  return facets_of(gather(faces, link.bodies), mesh.dim);
}

Surface NonlocalTerms::surface_of(const Link &link) const {
  const auto tagged = [this, &link](const std::string &tag) {
    return outer_facets(
        link, [&](const LabelSet &labels) { return system->plugins->has_tag(labels, tag); });
  };
  const auto periodic_sides = [this, &link] {
    std::vector<std::array<std::vector<Facet>, 2>> pairs;
    for (const Instance<BoundaryCondition> &condition : system->plugins->conditions) {
      const auto side = [&](unsigned k) {
        const Selection one = {false, {condition.requests.boundaries.labels[k]}, {}};
        return outer_facets(link, [&](const LabelSet &labels) { return one.contains(labels); });
      };
      if (condition.requests.is_periodic)
        pairs.push_back({side(0), side(1)});
    }
    return pairs;
  };
  std::vector<Facet> facets = facets_of(link.geometry, system->discretization.mesh.dim);
  if (link.has_seen_bodies)
    close_tears(link.undeformed, facets);
  return {std::move(facets),
          ranks::mine(),
          ranks::count(),
          [](std::vector<double> values) { return ranks::sum(std::move(values)); },
          tagged,
          periodic_sides};
}

void NonlocalTerms::find_links() {
  for (const Instance<BoundaryCondition> &condition : system->plugins->conditions) {
    if (!condition.requests.answer)
      continue;
    Link &link = links.emplace_back(Link{&condition});
    for (unsigned f = 0; f < system->conditions.size(); ++f)
      if (std::count(system->conditions[f].begin(), system->conditions[f].end(), &condition) > 0) {
        const Face &face = system->discretization.mesh.faces[f];
        link.faces.push_back(f);
        answers.try_emplace({face.cell, face.number}, system->plugins->n_answers + 1)
            .first->second[condition.requests.answer->index] = 0;
      }
    link.first = ranks::sum_before(link.faces.size());
    if (!ranks::any(!link.faces.empty()))
      links.pop_back();
  }
}

std::vector<double> NonlocalTerms::gather(const std::vector<unsigned> &faces,
                                          const Values &bodies) const {
  const Placement deformed(system->discretization, bodies, Moves::body);
  const LocalMesh &mesh = system->discretization.mesh;
  CellMap map;
  std::vector<double> numbers;
  for (const unsigned f : faces) {
    const Face &face = mesh.faces[f];
    const bool has_motion = system->scratches[mesh.cells[face.cell].zone].motion.has_value();
    const CellShape shape = (has_motion ? system->placement : deformed).shape(face.cell);
    double area = 0;
    for (const MappedPoint &point : map.map(shape, rule_on(mesh, face)))
      area += point.weight;
    numbers.push_back(area);
    const std::vector<MappedPoint> &points =
        map.map(shape, mesh.rules.lattice(Facet::n_intervals, face.number));
    const Place &normal = points[points.size() / 2].normal;
    numbers.insert(numbers.end(), normal.begin(), normal.end());
    for (const MappedPoint &point : points)
      numbers.insert(numbers.end(), point.position.begin(), point.position.end());
  }
  return ranks::concatenate(numbers);
}

void NonlocalTerms::move_to_face(CellValues &values, unsigned face, const Values &x) const {
  const LocalMesh &mesh = system->discretization.mesh;
  values.reinit(mesh.faces[face].cell, rule_on(mesh, mesh.faces[face]), x);
  values.clear_seeds();
}

void NonlocalTerms::update(const Values &x) {
  for (Link &link : links) {
    const Requests &requests = link.condition->requests;
    CellValues values = system->cell_values();
    std::vector<double> means(link.faces.size() * requests.n_sent);
    std::vector<Real> sent(requests.n_sent);
    ranks::together([&] {
      for (std::size_t k = 0; k < link.faces.size(); ++k) {
        move_to_face(values, link.faces[k], x);
        for (std::size_t q = 0; q < values.points().size(); ++q) {
          link.condition->plugin->send(values.at(q), sent);
          for (unsigned i = 0; i < requests.n_sent; ++i)
            means[k * requests.n_sent + i] +=
                values.weight(q).value() / link.areas[k] * sent[i].value();
        }
      }
    });
    link.relay->receive(link.numbers = ranks::concatenate(means));
  }
  for (const Link &link : links) {
    const Requests &requests = link.condition->requests;
    const std::vector<double> all = link.relay->answer(link.numbers);
    for (std::size_t k = 0; k < link.faces.size(); ++k) {
      const Face &face = system->discretization.mesh.faces[link.faces[k]];
      answers[{face.cell, face.number}][requests.answer->index] = all.at(link.first + k);
    }
  }
}

void NonlocalTerms::linearize_face(Link &link, std::size_t k, CellValues &values,
                                   Values &workspace) const {
  const Discretization &discretization = system->discretization;
  const Requests &requests = link.condition->requests;
  const Face &face = discretization.mesh.faces[link.faces[k]];
  const std::size_t n = values.points().size();
  std::vector<Real> sent(requests.n_sent);
  for (unsigned i = 0; i < requests.n_sent; ++i) {
    for (std::size_t first = 0; first < values.n_inputs(); first += Real::n_lanes) {
      values.seed(first);
      for (std::size_t q = 0; q < n; ++q) {
        link.condition->plugin->send(values.at(q), sent);
        values.spread(q, values.weight(q).value() / link.areas[k] * sent[i].derivatives(),
                      workspace);
      }
    }
    link.v.push_back(take_entries(discretization, face.cell, workspace));
  }

  PointScratch &scratch = values.scratch();
  values.clear_seeds();
  std::optional<Real> &answer = scratch.data.answers[requests.answer->index];
  answer = Real(answer->value(), Real::Lanes{1});
  for (std::size_t q = 0; q < n; ++q) {
    scratch.clear_terms();
    system->face_terms(*link.condition, values.at(q), scratch);
    for (const Slot &slot : scratch.slots) {
      const Space &space = discretization.spaces[slot.field];
      const std::size_t size = space.n_nodes(face.cell);
      const ShapeTable &table = rule_on(discretization.mesh, face).table(space.basis(face.cell));
      for (std::size_t i = 0; i < size; ++i)
        workspace[space.nodes(face.cell)[i] + slot.component] +=
            values.weight(q).value() * slot.f0->derivatives()[0] *
            table.by_sample[q * padded(size) + i];
    }
  }
  link.u.push_back(take_entries(discretization, face.cell, workspace));
}

void NonlocalTerms::linearize(const Values &x) {
  for (Link &link : links) {
    CellValues values = system->cell_values();
    Values workspace(x.size());
    link.u.clear();
    link.v.clear();
    ranks::together([&] {
      for (std::size_t k = 0; k < link.faces.size(); ++k) {
        move_to_face(values, link.faces[k], x);
        linearize_face(link, k, values, workspace);
      }
    });
  }
}

void NonlocalTerms::add_product(const Values &x, Values &y, const FieldSet &rows) const {
  if (links.empty())
    return;
  Values product(x.size());
  for (const Link &link : links) {
    std::vector<double> change(link.v.size());
    for (std::size_t k = 0; k < change.size(); ++k)
      for (const Term &term : link.v[k])
        change[k] += term.weight * x[term.master];
    link.relay->receive(link.numbers = ranks::concatenate(change));
  }
  for (const Link &link : links) {
    const std::vector<double> all = link.relay->derivative(link.numbers);
    for (std::size_t k = 0; k < link.u.size(); ++k)
      for (const Term &term : link.u[k])
        product[term.master] += term.weight * all.at(link.first + k);
  }
  system->constraints.hand_to_masters(product);
  system->discretization.layout().combine(product);
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] += rows[system->discretization.field_of[i]] != 0 ? product[i] : 0;
}

} // namespace convecta::internal
