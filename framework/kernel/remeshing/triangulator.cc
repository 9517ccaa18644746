#include "remeshing/triangulator.h"

#include "mesh/cell_map.h"
#include "plugins/registry.h"

#include <convecta/advanced/mesh_reader.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Twice the signed area.
double turning(const Place &a, const Place &b, const Place &c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

void require_no_crossing(const RemadeMesh &mesh) {
  const auto separates = [&](const RemadeMesh::Edge &one, const RemadeMesh::Edge &other) {
    const Place &a = mesh.nodes[one.nodes[0]], &b = mesh.nodes[one.nodes[1]];
    return turning(a, b, mesh.nodes[other.nodes[0]]) * turning(a, b, mesh.nodes[other.nodes[1]]) <
           -1e-18 * std::pow(distance(a, b), 4);
  };
  for (const RemadeMesh::Edge &one : mesh.edges)
    for (const RemadeMesh::Edge &other : mesh.edges)
      if (separates(one, other) && separates(other, one))
        throw RunError("Two boundaries cross near " + describe(mesh.nodes[one.nodes[2]], 2) +
                       ". Surfaces cannot break or merge.");
}

/// An edge of a loop, which has its region to the left.
struct Arc {
  unsigned from, to;
  long line; ///< As Gmsh counts them, and negative against its direction.
};

struct Loop {
  bool holds(const RemadeMesh &mesh, const Place &place) const {
    bool is_inside = false;
    for (const Arc &arc : arcs) {
      const Place &a = mesh.nodes[arc.from], &b = mesh.nodes[arc.to];
      if ((a[1] > place[1]) != (b[1] > place[1]) && (turning(a, b, place) > 0) == (b[1] > a[1]))
        is_inside = !is_inside;
    }
    return is_inside;
  }

  std::vector<Arc> arcs;
  double area = 0; ///< Negative for a hole.
};

std::vector<Loop> loops_of(const RemadeMesh &mesh, std::multimap<unsigned, Arc> arcs) {
  std::vector<Loop> loops;
  while (!arcs.empty()) {
    Loop &loop = loops.emplace_back();
    const unsigned start = arcs.begin()->first;
    do {
      const auto next = arcs.find(loop.arcs.empty() ? start : loop.arcs.back().to);
      if (next == arcs.end())
        throw RunError("The outline is open at " + describe(mesh.nodes[loop.arcs.back().to], 2) +
                       ".");
      const Arc &arc = loop.arcs.emplace_back(next->second);
      loop.area += turning(mesh.nodes[start], mesh.nodes[arc.from], mesh.nodes[arc.to]) / 2;
      arcs.erase(next);
    } while (loop.arcs.back().to != start);
  }
  return loops;
}

/// The smallest of the outer loops around a place.
std::size_t loop_around(const RemadeMesh &mesh, const std::vector<Loop> &loops,
                        const Place &place) {
  std::size_t best = loops.size();
  for (std::size_t k = 0; k < loops.size(); ++k)
    if (loops[k].area > 0 && loops[k].holds(mesh, place) &&
        (best == loops.size() || loops[k].area < loops[best].area))
      best = k;
  if (best == loops.size())
    throw RunError("A region has turned inside out near " + describe(place, 2) + ".");
  return best;
}

/// Each edge is a line with no further nodes, and the triangles take their sizes from those. The
/// coordinates are scaled, since Gmsh's tolerances are not.
class Script {
public:
  Script(const RemadeMesh &mesh, const std::vector<EdgeSides> &sides, double scale) : mesh(mesh) {
    std::map<LabelSet, std::multimap<unsigned, Arc>> arcs;
    std::map<LabelSet, std::vector<long>> embedded;
    std::map<unsigned, double> sizes;
    std::string lines;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const auto [from, to, middle] = mesh.edges[i].nodes;
      const auto line = static_cast<long>(i + 1);
      for (const unsigned end : {from, to})
        sizes[end] = std::max(sizes[end], distance(mesh.nodes[from], mesh.nodes[to]) * scale);
      lines += formatted("Line(%ld) = {%u, %u};\n", line, from + 1, to + 1);
      const auto &[left, right] = sides[i];
      if (right == left) {
        embedded[left].push_back(line);
        continue;
      }
      arcs[left].insert({from, {from, to, line}});
      if (right)
        arcs[*right].insert({to, {to, from, -line}});
    }
    for (const auto &[node, size] : sizes) {
      const Place place = {mesh.nodes[node][0] * scale, mesh.nodes[node][1] * scale, 0};
      vertices[place] = node;
      text +=
          formatted("Point(%u) = {%.17g, %.17g, 0, %.17g};\n", node + 1, place[0], place[1], size);
    }
    text += lines + formatted("Transfinite Curve{1:%zu} = 2;\n", sides.size());
    for (const auto &[labels, own] : arcs)
      add_region(labels, loops_of(mesh, own), embedded[labels]);
  }

  std::string text;
  std::map<Place, unsigned> vertices; ///< By their scaled places.
  std::vector<LabelSet> regions;      ///< For each physical surface, which count from 1.

private:
  /// Each surface has the number of its outer loop.
  void add_region(const LabelSet &labels, const std::vector<Loop> &loops,
                  const std::vector<long> &embedded) {
    const std::size_t first = n_loops + 1;
    std::map<std::size_t, std::string> holes;
    for (const Loop &loop : loops) {
      std::vector<std::string> lines;
      for (const Arc &arc : loop.arcs)
        lines.push_back(std::to_string(arc.line));
      text += formatted("Curve Loop(%zu) = {", ++n_loops) + joined(lines) + "};\n";
      if (loop.area > 0)
        holes[n_loops];
      else
        holes[first + loop_around(mesh, loops, mesh.nodes[loop.arcs[0].from])] +=
            formatted(", %zu", n_loops);
    }
    std::vector<std::string> surfaces;
    for (const auto &[outer, inner] : holes) {
      text += formatted("Plane Surface(%zu) = {%zu", outer, outer) + inner + "};\n";
      surfaces.push_back(std::to_string(outer));
    }
    for (const long line : embedded)
      text +=
          formatted("Curve{%ld} In Surface{%zu};\n", line,
                    first + loop_around(mesh, loops, mesh.nodes[mesh.edges[line - 1].nodes[2]]));
    regions.push_back(labels);
    text += formatted("Physical Surface(%zu) = {", regions.size()) + joined(surfaces) + "};\n";
  }

  const RemadeMesh &mesh;
  std::size_t n_loops = 0;
};

void take_triangles(const FileMesh &file, Script &script, double scale, RemadeMesh &mesh) {
  std::map<std::pair<unsigned, unsigned>, unsigned> middles;
  for (const RemadeMesh::Edge &edge : mesh.edges)
    middles[std::minmax(edge.nodes[0], edge.nodes[1])] = edge.nodes[2];
  std::set<std::pair<unsigned, unsigned>> used;
  const auto node_at = [&](auto &known, const auto &key, const Place &place) {
    const auto [entry, is_new] = known.try_emplace(key, mesh.nodes.size());
    if (is_new)
      mesh.nodes.push_back(place);
    return entry->second;
  };
  for (const FileMesh::Group &group : file.groups)
    for (const unsigned member : group.members) {
      const FileMesh::Element &element = file.elements[member];
      if (element.shape != Shape::triangle)
        continue;
      RemadeMesh::Triangle triangle = {{}, script.regions.at(group.number.value_or(0) - 1)};
      for (unsigned v = 0; v < 3; ++v) {
        const Place &place = file.nodes[file.nodes_of(element)[v]];
        triangle.nodes[v] =
            node_at(script.vertices, place, {place[0] / scale, place[1] / scale, 0});
      }
      for (unsigned v = 0; v < 3; ++v) {
        const std::pair<unsigned, unsigned> side =
            std::minmax(triangle.nodes[v], triangle.nodes[(v + 1) % 3]);
        const Place a = mesh.nodes[side.first], b = mesh.nodes[side.second];
        triangle.nodes[3 + v] = node_at(middles, side, {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, 0});
        used.insert(side);
      }
      mesh.triangles.push_back(triangle);
    }
  for (const RemadeMesh::Edge &edge : mesh.edges)
    if (used.count(std::minmax(edge.nodes[0], edge.nodes[1])) == 0)
      throw RunError("Gmsh has left out the edge at " + describe(mesh.nodes[edge.nodes[2]], 2) +
                     ".");
}

} // namespace

void triangulate(RemadeMesh &mesh, const std::vector<EdgeSides> &sides, double diameter) {
  std::vector<double> numbers;
  ranks::on_first([&] {
    require_no_crossing(mesh);
    Script script(mesh, sides, 1 / diameter);
    FileMesh file = {"remeshing.geo", ""};
    create_with_defaults<MeshReader>("gmsh script")->read({file.path, script.text}, file);
    take_triangles(file, script, 1 / diameter, mesh);
    numbers = mesh.numbers();
  });
  mesh = RemadeMesh::from_numbers(ranks::concatenate(numbers));
}

} // namespace convecta::internal
