#include "fe/mortar.h"

#include "fe/face_maps.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <deal.II/lac/full_matrix.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// A face of which a smaller share is covered is not tied, as its projection would be ill posed.
constexpr double least_cover = 0.1;

/// A side counts as covered if it lacks no more than this share.
constexpr double cover_tolerance = 1e-2;

/// The two sides of a tie, and where they meet.
class Joint {
public:
  Joint(const Placement &placement, const DistantNodes::Tie &tie)
      : dim(placement.discretization.mesh.dim), tie(tie), maps(gather_face_maps(placement, tie)) {
    std::vector<unsigned> sides;
    unsigned degree = 1;
    for (std::size_t i = 0; i < maps.size(); ++i) {
      sides.push_back(tie.faces[i].side);
      for (const std::vector<Combination> &nodes : tie.faces[i].nodes)
        degree = std::max(degree, nodes.size() > 1 ? degree_of_face(dim, nodes.size()) : 1);
    }
    overlaps = find_overlaps(maps, sides, degree);
    const Line line = gauss_line(degree + 1);
    for (const FaceMap &face : maps) {
      double &area = areas.emplace_back();
      for (std::size_t i = 0; i < line.points.size(); ++i)
        for (std::size_t j = 0; j < (dim == 3 ? line.points.size() : 1); ++j)
          area += line.weights[i] * (dim == 3 ? line.weights[j] : 1) *
                  face.measure({line.points[i], line.points[j], 0});
    }
  }

  /// Of each side's faces that have a field: how much the other's cover, and how many they are.
  struct Cover {
    std::array<double, 2> shares = {}, counts = {};
  };

  Cover cover(unsigned field) const {
    Cover result;
    std::array<double, 2> totals = {};
    for (std::size_t i = 0; i < maps.size(); ++i)
      if (!tie.faces[i].nodes[field].empty()) {
        totals[tie.faces[i].side] += areas[i];
        ++result.counts[tie.faces[i].side];
      }
    for (const Overlap &overlap : overlaps)
      for (unsigned side = 0; has_field(overlap, field) && side < 2; ++side)
        for (const Overlap::Sample &sample : overlap.samples)
          result.shares[side] += sample.weight / totals[side];
    return result;
  }

  std::vector<Mortar::Projection> projections(unsigned field, unsigned side) const {
    std::map<unsigned, std::vector<const Overlap *>> by_face;
    for (const Overlap &overlap : overlaps)
      if (has_field(overlap, field))
        by_face[overlap.faces[side]].push_back(&overlap);
    std::vector<Mortar::Projection> all;
    for (const auto &[face, own] : by_face)
      if (std::optional<Mortar::Projection> one = project(field, side, face, own))
        all.push_back(std::move(*one));
    return all;
  }

private:
  bool has_field(const Overlap &overlap, unsigned field) const {
    return !tie.faces[overlap.faces[0]].nodes[field].empty() &&
           !tie.faces[overlap.faces[1]].nodes[field].empty();
  }

  std::optional<Mortar::Projection> project(unsigned field, unsigned side, unsigned face,
                                            const std::vector<const Overlap *> &own) const {
    const std::vector<Combination> &nodes = tie.faces[face].nodes[field];
    const std::size_t n = nodes.size();
    dealii::FullMatrix<double> mass(n, n);
    std::vector<double> integrals(n);
    // For each node of the other side, the integrals of its shape function with this face's.
    std::vector<std::pair<const Combination *, std::vector<double>>> products;
    for (const Overlap *overlap : own) {
      const std::vector<Combination> &others = tie.faces[overlap->faces[1 - side]].nodes[field];
      const std::size_t first = products.size();
      for (const Combination &other : others)
        products.emplace_back(&other, std::vector<double>(n));
      for (const auto &[points, weight] : overlap->samples) {
        const std::vector<double> here = face_shapes(dim, degree_of_face(dim, n), points[side]),
                                  there = face_shapes(dim, degree_of_face(dim, others.size()),
                                                      points[1 - side]);
        for (std::size_t j = 0; j < n; ++j) {
          integrals[j] += weight * here[j];
          for (std::size_t k = 0; k < n; ++k)
            mass(j, k) += weight / areas[face] * here[j] * here[k];
          for (std::size_t k = 0; k < there.size(); ++k)
            products[first + k].second[j] += weight / areas[face] * here[j] * there[k];
        }
      }
    }
    if (std::accumulate(integrals.begin(), integrals.end(), 0.0) < least_cover * areas[face])
      return std::nullopt;
    mass.gauss_jordan();
    Mortar::Projection result = {&nodes, std::vector<Combination>(n)};
    for (std::size_t j = 0; j < n; ++j) {
      for (const Term &term : nodes[j])
        result.jumps[j].push_back({term.master, integrals[j] * term.weight});
      for (const auto &[other, column] : products) {
        const double share = std::inner_product(column.begin(), column.end(), &mass(j, 0), 0.0);
        for (const Term &term : *other)
          result.jumps[j].push_back({term.master, -integrals[j] * share * term.weight});
      }
    }
    return result;
  }

  unsigned dim;
  const DistantNodes::Tie &tie;
  std::vector<FaceMap> maps;
  std::vector<double> areas;
  std::vector<Overlap> overlaps;
};

/// The factors by which the polynomial through the free nodes of a face reaches one of its others.
/// Empty unless the free nodes form a lattice.
std::vector<double> extrapolation(unsigned dim, const std::vector<char> &is_free, unsigned node) {
  const unsigned n = degree_of_face(dim, is_free.size()) + 1;
  const auto index = [&](std::size_t k, unsigned axis) { return axis == 0 ? k % n : k / n; };
  std::array<std::set<std::size_t>, 2> lines;
  for (std::size_t k = 0; k < is_free.size(); ++k)
    for (unsigned axis = 0; is_free[k] != 0 && axis < 2; ++axis)
      lines[axis].insert(index(k, axis));
  if (lines[0].size() * lines[1].size() !=
      static_cast<std::size_t>(std::count(is_free.begin(), is_free.end(), 1)))
    return {};
  const std::vector<double> &x = lobatto_line(n - 1).points;
  std::vector<double> factors(is_free.begin(), is_free.end());
  for (std::size_t k = 0; k < is_free.size(); ++k)
    for (unsigned axis = 0; is_free[k] != 0 && axis < 2; ++axis)
      for (const std::size_t other : lines[axis])
        if (other != index(k, axis))
          factors[k] *= (x[index(node, axis)] - x[other]) / (x[index(k, axis)] - x[other]);
  return factors;
}

/// For each node of a face, the unknowns whose equations take its jump, with their shares. An
/// unknown that is not free has no equation, so the face's others take its share. They can then
/// still pass on a flux that is a polynomial of one degree less.
std::vector<Combination> receivers(unsigned dim, const std::vector<Combination> &nodes,
                                   const std::function<bool(unsigned)> &is_free) {
  std::set<unsigned> free;
  std::vector<char> is_free_node;
  bool are_plain = true;
  for (const Combination &node : nodes) {
    are_plain &= node.size() == 1;
    is_free_node.push_back(is_free(node[0].master) ? 1 : 0);
    for (const Term &term : node)
      if (is_free(term.master))
        free.insert(term.master);
  }
  std::vector<Combination> all(nodes.size());
  for (unsigned j = 0; j < nodes.size(); ++j)
    for (const Term &term : nodes[j])
      if (is_free(term.master)) {
        all[j].push_back(term);
      } else if (const std::vector<double> factors =
                     are_plain ? extrapolation(dim, is_free_node, j) : std::vector<double>();
                 !factors.empty()) {
        for (std::size_t k = 0; k < nodes.size(); ++k)
          if (is_free_node[k] != 0)
            all[j].push_back({nodes[k][0].master, factors[k]});
      } else {
        for (const unsigned other : free)
          all[j].push_back({other, term.weight / static_cast<double>(free.size())});
      }
  return all;
}

} // namespace

Mortar::Mortar(const Placement &placement, const PluginSet &plugins)
    : discretization(&placement.discretization) {
  auto tie = discretization->distant_nodes.ties.begin();
  for (const Instance<BoundaryCondition> &condition : plugins.conditions) {
    if (!condition.requests.is_tie)
      continue;
    const Joint joint(placement, *tie);
    bool meets = false;
    for (const unsigned f : condition.requests.targets) {
      const auto [shares, counts] = joint.cover(f);
      const FieldInfo &info = plugins.fields[f];
      meets |= shares[0] > 0;
      for (unsigned side = 0; side < 2; ++side)
        if (counts[side] > 0 && shares[side] < 1 - cover_tolerance &&
            info.options.at_boundaries == Unlisted::refused &&
            info.options.gauge == Gauge::no_rigid_motion)
          throw InputError(
              condition.requests.boundaries.origin,
              formatted("Only %.0f %% of one of these lies on the other. The rest has no "
                        "condition for ",
                        100 * shares[side]) +
                  in_quotes(info.name) + ".");
      // The side that is covered follows the other, and else the finer one.
      const bool second_follows = std::abs(shares[1] - shares[0]) > cover_tolerance
                                      ? shares[1] > shares[0]
                                      : counts[1] > counts[0];
      const unsigned side = second_follows ? 1 : 0;
      TiedField &own = fields.emplace_back(
          TiedField{discretization->spaces[f].n_components, joint.projections(f, side), {}});
      for (const DistantNodes::TiedFace &face : tie->faces)
        for (const Combination &node : face.nodes[f])
          for (const Term &term : node)
            if (face.side != side)
              own.leaders.insert(term.master);
    }
    if (!meets && placement.state.empty())
      throw InputError(condition.requests.boundaries.origin,
                       "These two do not lie on each other, where both have a field to tie.");
    ++tie;
  }
}

void Mortar::constrain(const Constraints &constraints, Elimination &elimination) const {
  for (const TiedField &field : fields)
    for (unsigned c = 0; c < field.n_components; ++c) {
      const auto is_free = [&](unsigned first) {
        return constraints.find(first + c) == nullptr && field.leaders.count(first) == 0;
      };
      // By global index: the unknown, and the terms of its equation.
      std::map<unsigned, std::pair<unsigned, Combination>> equations;
      for (const Projection &face : field.faces) {
        const std::vector<Combination> shares =
            receivers(discretization->mesh.dim, *face.nodes, is_free);
        for (std::size_t j = 0; j < shares.size(); ++j)
          for (const Term &share : shares[j]) {
            auto &[unknown, terms] = equations[discretization->layout().global(share.master)];
            unknown = share.master + c;
            for (const Term &term : face.jumps[j])
              terms.push_back({term.master + c, share.weight * term.weight});
          }
      }
      for (const auto &[number, equation] : equations)
        elimination.add(equation.second, 0, equation.first);
    }
}

} // namespace convecta::internal
