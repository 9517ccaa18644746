#include "mesh/forest.h"

#include <algorithm>
#include <cmath>

namespace convecta::internal {
namespace {

/// The side of a tree, in units in which the centre of any cell is a whole number.
constexpr unsigned tree_bits = 30;
constexpr std::uint32_t tree_side = 1U << tree_bits;
/// A hanging vertex lies at the centre of an edge or face, so its key needs a mark.
constexpr std::uint32_t vertex_mark = 1U << 31;

Key centre_of(const CellId &cell, unsigned part) {
  Key key = {cell.tree};
  for (unsigned d = 0; d < 3; ++d)
    key[1 + d] = (2 * cell.index[d] + digit(part, d)) << (tree_bits - 1 - cell.level);
  return key;
}

} // namespace

CellId CellId::child(unsigned number) const {
  CellId result = {tree, level + 1, {}};
  for (unsigned d = 0; d < 3; ++d)
    result.index[d] = 2 * index[d] + (number >> d & 1);
  return result;
}

unsigned CellId::child_number() const { return index[0] % 2 + index[1] % 2 * 2 + index[2] % 2 * 4; }

CellId CellId::ancestor(unsigned its_level) const {
  const unsigned shift = level - its_level;
  return {tree, its_level, {index[0] >> shift, index[1] >> shift, index[2] >> shift}};
}

Key CellId::key() const { return centre_of(*this, interior_part(3)); }

bool CellId::touches_face(const CellId &ancestor, unsigned face) const {
  const double end = face % 2;
  return seen_from(ancestor, {end, end, end})[face / 2] == end;
}

Place CellId::seen_from(const CellId &other, const Place &point) const {
  const double ratio = std::ldexp(1, static_cast<int>(other.level) - static_cast<int>(level));
  Place result;
  for (unsigned d = 0; d < 3; ++d)
    result[d] = (index[d] * ratio - other.index[d]) + point[d] * ratio;
  return result;
}

unsigned Orientation::position(unsigned part, const std::array<unsigned, 3> &index,
                               unsigned n) const {
  unsigned result = 0;
  for (unsigned d = 0; d < 3; ++d) {
    unsigned step = digit(part, d) == 1 ? 1 : 0;
    for (unsigned e = 0; e < 3; ++e)
      step *= digit(part, e) == 1 && axis[e] < axis[d] ? n : 1;
    result += step * (is_reversed[d] ? n - 1 - index[d] : index[d]);
  }
  return result;
}

Forest::Forest(unsigned dim, const std::vector<std::array<unsigned, 8>> &vertices)
    : dim(dim), links(vertices.size()) {
  std::unordered_map<Key, std::pair<unsigned, unsigned>, KeyHash> open_faces;
  for (unsigned face = 0; face < 2 * dim; ++face) {
    const std::vector<unsigned> corners = face_vertices(dim, face);
    for (unsigned tree = 0; tree < vertices.size(); ++tree) {
      Key key = {};
      for (unsigned i = 0; i < corners.size(); ++i)
        key[i] = vertices[tree][corners[i]];
      std::sort(key.begin(), key.end());
      if (const auto [place, is_new] = open_faces.try_emplace(key, tree, face); !is_new) {
        const auto [other, other_face] = place->second;
        join({tree, face, vertices[tree]}, {other, other_face, vertices[other]});
        open_faces.erase(place);
      }
    }
  }
}

void Forest::join(const Side &a, const Side &b) {
  link(a, b);
  link(b, a);
}

void Forest::link(const Side &from, const Side &to) {
  const std::vector<unsigned> corners = face_vertices(dim, to.face);
  const auto image = [&](unsigned vertex) {
    return *std::find_if(corners.begin(), corners.end(), [&](unsigned other) {
      return to.vertices[other] == from.vertices[vertex];
    });
  };
  const unsigned normal = from.face / 2, origin = from.face % 2 << normal;
  Orientation way;
  way.axis[normal] = to.face / 2;
  way.is_reversed[normal] = from.face % 2 != to.face % 2;
  for (unsigned d = 0; d < dim; ++d)
    if (d != normal) {
      const unsigned step = image(origin) ^ image(origin + (1U << d));
      way.axis[d] = step / 2;
      way.is_reversed[d] = (image(origin) & step) != 0;
    }
  links[from.tree][from.face] = {to.tree, way};
}

/// The key is the least of the places that the part's centre has in the trees around it.
std::pair<Key, Orientation> Forest::name(const CellId &cell, unsigned part) const {
  using View = std::pair<Key, Orientation>;
  std::vector<View> views = {{centre_of(cell, part), {}}};
  for (std::size_t i = 0; i < views.size(); ++i)
    for (unsigned face = 0; face < 2 * dim; ++face) {
      const auto [key, way] = views[i];
      const std::optional<Link> &across = links[key[0]][face];
      if (key[1 + face / 2] != face % 2 * tree_side || !across)
        continue;
      const Orientation &turn = across->orientation;
      View next = {{across->tree}, {}};
      for (unsigned d = 0; d < 3; ++d) {
        next.first[1 + turn.axis[d]] = turn.is_reversed[d] ? tree_side - key[1 + d] : key[1 + d];
        next.second.axis[d] = turn.axis[way.axis[d]];
        next.second.is_reversed[d] = way.is_reversed[d] != turn.is_reversed[way.axis[d]];
      }
      if (std::none_of(views.begin(), views.end(),
                       [&](const View &known) { return known.first == next.first; }))
        views.push_back(next);
    }
  View least = *std::min_element(views.begin(), views.end(),
                                 [](const View &a, const View &b) { return a.first < b.first; });
  least.first[0] |= part_dimension(part) == 0 ? vertex_mark : 0;
  return least;
}

} // namespace convecta::internal
