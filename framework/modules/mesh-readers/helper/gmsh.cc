// Gmsh's meshes and scripts, through its API.
#include "readers.h"

#include <convecta/advanced/text.h>

#include <gmsh.h>

namespace convecta::mesh_readers {
namespace {

void add_nodes(FileMesh &mesh, NumberIndex &index) {
  std::vector<std::size_t> tags;
  std::vector<double> x, unused;
  gmsh::model::mesh::getNodes(tags, x, unused, -1, -1, false, false);
  for (unsigned i = 0; i < tags.size(); ++i) {
    if (!index.add(static_cast<std::int64_t>(tags[i]), i))
      mesh.refuse(formatted("Two nodes have the number %zu.", tags[i]));
    mesh.nodes.push_back({x[3 * i], x[3 * i + 1], x[3 * i + 2]});
  }
}

Shape shape_of(int type, int &n_nodes, const FileMesh &mesh) {
  std::string name;
  int dim = 0, order = 0, n_vertices = 0;
  std::vector<double> places;
  gmsh::model::mesh::getElementProperties(type, name, dim, order, n_nodes, places, n_vertices);

  for (unsigned s = 0; order <= 2 && s <= static_cast<unsigned>(Shape::pyramid); ++s)
    if (const ShapeInfo &info = info_of(static_cast<Shape>(s));
        static_cast<int>(info.dim) == dim && static_cast<int>(info.vertices.size()) == n_vertices)
      return static_cast<Shape>(s);
  mesh.refuse("It has elements of the type " + in_quotes(name) +
              ". Only first and second order are read; Curved boundaries can add the rest.");
}

std::vector<unsigned> add_elements(int dim, int entity, const NumberIndex &index, FileMesh &mesh) {
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> numbers, node_numbers;
  gmsh::model::mesh::getElements(types, numbers, node_numbers, dim, entity);
  std::vector<unsigned> added;
  for (std::size_t t = 0; t < types.size(); ++t) {
    int n_nodes = 0;
    const Shape shape = shape_of(types[t], n_nodes, mesh);
    std::vector<unsigned> nodes(n_nodes);
    auto next = node_numbers[t].begin();
    for (const std::size_t number : numbers[t]) {
      for (unsigned &node : nodes)
        node = index.find(static_cast<std::int64_t>(*next++)).value_or(mesh.nodes.size());
      added.push_back(mesh.add_element(shape, static_cast<std::int64_t>(number), nodes));
    }
  }
  return added;
}

gmsh::vectorpair entities(int dim = -1) {
  gmsh::vectorpair all;
  gmsh::model::getEntities(all, dim);
  return all;
}

bool has_physical_groups(int dim = -1) {
  gmsh::vectorpair all;
  gmsh::model::getPhysicalGroups(all, dim);
  return !all.empty();
}

enum class Groups { physical, entities, entities_by_physical_names };

/// With `only_physical`, cells are left out as Gmsh leaves them out of a file.
void add_model(Groups source, bool only_physical, FileMesh &mesh) {
  NumberIndex index;
  add_nodes(mesh, index);
  std::map<std::pair<int, int>, FileMesh::Group> groups;
  for (const auto &[dim, entity] : entities()) {
    std::vector<int> tags(entity > 0 ? 1 : 0, entity);
    if (source == Groups::physical)
      gmsh::model::getPhysicalGroupsForEntity(dim, entity, tags);
    if (dim == 0 || (tags.empty() && only_physical && has_physical_groups(dim)))
      continue;
    const std::vector<unsigned> added = add_elements(dim, entity, index, mesh);
    for (const int tag : tags) {
      FileMesh::Group &group = groups[{dim, std::abs(tag)}];
      group.number = std::abs(tag);
      if (source != Groups::entities)
        gmsh::model::getPhysicalName(dim, *group.number, group.name);
      group.members.insert(group.members.end(), added.begin(), added.end());
    }
  }
  for (auto &[key, group] : groups)
    mesh.groups.push_back(std::move(group));
}

void fail_on_error() {
  std::string error;
  gmsh::logger::getLastError(error);
  if (!error.empty())
    throw InputError({}, "Gmsh says: " + error);
}

/// Format 2 gives each element its own physical number, but Gmsh keeps them only by entity. So they
/// are read as the entities' numbers. False if there are none.
bool open_by_physical_numbers(const std::string &path) {
  gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
  gmsh::merge(path);
  fail_on_error();
  const gmsh::vectorpair all = entities();
  if (std::any_of(all.begin(), all.end(), [](const auto &entity) { return entity.second > 0; }))
    return true;
  gmsh::clear();
  gmsh::option::setNumber("Mesh.SwitchElementTags", 0);
  return false;
}

void mesh_unless_meshed() {
  const int dim = gmsh::model::getDimension();
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dim);
  if (types.empty() && dim > 1)
    gmsh::model::mesh::generate(dim);
  fail_on_error();
}

} // namespace

FileMesh read_with_gmsh(const std::string &kind, const std::string &path,
                        const std::vector<std::string> &constants) {
  std::vector<std::string> words = {"gmsh"};
  for (std::size_t i = 0; i + 1 < constants.size(); i += 2)
    words.insert(words.end(), {"-setnumber", constants[i], constants[i + 1]});
  std::vector<char *> arguments(words.size());
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string &word) { return word.data(); });
  gmsh::initialize(static_cast<int>(arguments.size()), arguments.data(), false);
  gmsh::option::setNumber("General.Terminal", 0);

  FileMesh mesh = {"", kind == "geo" ? "Gmsh script" : "Gmsh", NodeOrder::gmsh};
  if (kind == "msh2" && open_by_physical_numbers(path)) {
    add_model(Groups::entities_by_physical_names, false, mesh);
    return mesh;
  }
  if (kind == "geo")
    gmsh::open(path);
  else
    gmsh::merge(path);
  fail_on_error();
  if (kind == "geo")
    mesh_unless_meshed();
  if (!has_physical_groups())
    mesh.notes.emplace_back("There are no physical groups, so regions and boundaries have the "
                            "numbers of their entities.");
  add_model(has_physical_groups() ? Groups::physical : Groups::entities, kind == "geo", mesh);
  return mesh;
}

} // namespace convecta::mesh_readers
