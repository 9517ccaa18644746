// Numbers the edges, faces or cells of a mesh by their vertices, in time proportional to their
// count.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

namespace convecta::internal {

/// For sets of at most `size` vertices.
template <std::size_t size> class VertexIndex {
public:
  static constexpr unsigned none = -1;

  /// In any order, with `none` in the places that it does not need.
  using Vertices = std::array<unsigned, size>;

  static Vertices empty() {
    Vertices vertices;
    vertices.fill(none);
    return vertices;
  }

  std::optional<unsigned> find(Vertices vertices) const {
    std::sort(vertices.begin(), vertices.end());
    for (unsigned i = vertices[0] < heads.size() ? heads[vertices[0]] : none; i != none;
         i = entries[i].next)
      if (entries[i].vertices == vertices)
        return i;
    return std::nullopt;
  }

  /// Its number, and whether it is new. Numbers count from 0.
  std::pair<unsigned, bool> insert(Vertices vertices) {
    std::sort(vertices.begin(), vertices.end());
    if (const std::optional<unsigned> known = find(vertices))
      return {*known, false};
    heads.resize(std::max<std::size_t>(heads.size(), vertices[0] + 1), none);
    entries.push_back({vertices, heads[vertices[0]]});
    return {heads[vertices[0]] = entries.size() - 1, true};
  }

private:
  struct Entry {
    Vertices vertices;
    unsigned next; ///< With the same least vertex.
  };

  std::vector<unsigned> heads;
  std::vector<Entry> entries;
};

} // namespace convecta::internal
