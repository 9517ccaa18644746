#include "mesh/file_repair.h"

#include "mesh/cell_map.h"
#include "mesh/element_pieces.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

void flatten(FileMesh &file, const std::vector<char> &is_used) {
  Place low = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < file.nodes.size(); ++i)
    for (unsigned d = 0; is_used[i] != 0 && d < 3; ++d) {
      low[d] = std::min(low[d], file.nodes[i][d]);
      high[d] = std::max(high[d], file.nodes[i][d]);
    }
  unsigned normal = 2;
  for (unsigned d = 0; d < 2; ++d)
    normal = high[d] - low[d] < high[normal] - low[normal] ? d : normal;
  if (high[normal] - low[normal] > 1e-6 * distance(low, high))
    file.refuse("The mesh has only surfaces, and is not in a coordinate plane. For a volume in "
                "Gmsh, add a Physical Volume and mesh in 3D.");
  if (normal != 2)
    file.notes.emplace_back(normal == 1
                                ? "The mesh lies in the xz plane, so z became y."
                                : "The mesh lies in the yz plane, so y became x and z became y.");
  for (Place &x : file.nodes)
    x = {x[normal == 0 ? 1 : 0], x[normal == 2 ? 1 : 2], 0};
}

/// Lists are split at commas outside parentheses, and "all" has a meaning of its own.
void make_listable(FileMesh::Group &group, bool holds_all, FileMesh &file) {
  std::string name = group.name;
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c < ' '; }, ' ');
  group.name = name = trimmed(decoded_text(name, file.path));
  const bool is_balanced = split(name + ",").size() > 1;
  std::replace_if(
      name.begin(), name.end(),
      [&](char c) { return c == ',' || c == ';' || (!is_balanced && (c == '(' || c == ')')); },
      '_');
  if (folded(name) == "all")
    name = holds_all ? "" : name + "_";
  if (name != group.name && !name.empty())
    file.notes.push_back(in_quotes(group.name) + " is called " + in_quotes(name) + " here.");
  group.name = name;
}

} // namespace

void refuse_element(const FileMesh &file, unsigned element, const std::string &why) {
  const FileMesh::Element &it = file.elements[element];
  const ShapeInfo &info = info_of(it.shape);
  Place centre = {};
  for (unsigned v = 0; v < info.vertices.size(); ++v)
    for (unsigned d = 0; d < 3; ++d)
      centre[d] += file.nodes[file.nodes_of(it)[v]][d] / static_cast<double>(info.vertices.size());
  file.refuse(formatted("Element %jd, a %s at ", std::intmax_t{it.number}, info.name) +
              describe(centre, info.dim) + ", " + why);
}

unsigned repair(FileMesh &file, double scale) {
  unsigned dim = 0;
  for (FileMesh::Element &element : file.elements) {
    uncollapse(file, element);
    dim = std::max(dim, info_of(element.shape).dim);
  }
  if (dim < 2)
    file.refuse("The file has no cells of 2 or 3 dimensions. Gmsh saves only what is in a physical "
                "group, so add a Physical Surface or Volume.");

  std::vector<char> is_used(file.nodes.size());
  for (const FileMesh::Element &element : file.elements)
    for (unsigned i = 0; info_of(element.shape).dim == dim && i < element.n_nodes; ++i)
      is_used[file.nodes_of(element)[i]] = 1;
  if (const std::size_t n_stray = std::count(is_used.begin(), is_used.end(), 0); n_stray > 0)
    file.notes.push_back(formatted("Stray nodes, which no cell has, are dropped: %zu.", n_stray));
  for (std::size_t i = 0; i < file.nodes.size(); ++i)
    for (double &coordinate : file.nodes[i])
      if (coordinate *= scale; is_used[i] != 0 && !(std::abs(coordinate) < 1e60))
        file.refuse("A node lies farther out than 1e60.");
  if (dim == 2)
    flatten(file, is_used);

  const auto is_cell = [&](const FileMesh::Element &element) {
    return info_of(element.shape).dim == dim;
  };
  const auto n_cells = std::count_if(file.elements.begin(), file.elements.end(), is_cell);
  for (FileMesh::Group &group : file.groups)
    make_listable(group,
                  n_cells == std::count_if(group.members.begin(), group.members.end(),
                                           [&](unsigned e) { return is_cell(file.elements[e]); }),
                  file);
  for (FileMesh::Group &group : file.node_sets)
    make_listable(group, group.members.size() == file.nodes.size(), file);
  return dim;
}

} // namespace convecta::internal
