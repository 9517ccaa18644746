// Exodus II: blocks are regions, and side sets and node sets are boundaries.
#include "readers.h"

#include <convecta/advanced/text.h>

#include <exodusII.h>

namespace convecta::mesh_readers {
namespace {

class ExodusReader {
public:
  explicit ExodusReader(const std::string &path) {
    int word_size = sizeof(double), file_word_size = 0;
    float version = 0;
    file = ex_open(path.c_str(), EX_READ, &word_size, &file_word_size, &version);
    require(file);
    require(ex_get_init_ext(file, &sizes));
    ex_set_max_name_length(file, longest_name);
  }

  FileMesh read() {
    std::array<std::vector<double>, 3> x;
    x.fill(std::vector<double>(sizes.num_nodes));
    require(ex_get_coord(file, x[0].data(), x[1].data(), x[2].data()));
    for (std::size_t i = 0; i < x[0].size(); ++i)
      mesh.nodes.push_back({x[0][i], x[1][i], x[2][i]});
    for (const int id : ids(EX_ELEM_BLOCK, sizes.num_elem_blk))
      read_block(id);
    for (const int id : ids(EX_SIDE_SET, sizes.num_side_sets))
      read_set(EX_SIDE_SET, id);
    for (const int id : ids(EX_NODE_SET, sizes.num_node_sets))
      read_set(EX_NODE_SET, id);
    return std::move(mesh);
  }

private:
  static constexpr int longest_name = 255;

  void require(int status) const {
    if (status < 0)
      mesh.refuse("This is no Exodus II file, or it is damaged.");
  }

  std::vector<int> ids(ex_entity_type type, std::int64_t count) const {
    std::vector<int> all(count);
    if (count > 0)
      require(ex_get_ids(file, type, all.data()));
    return all;
  }

  std::string name_of(ex_entity_type type, int id) const {
    std::array<char, longest_name + 1> name = {};
    ex_get_name(file, type, id, name.data());
    return trimmed(name.data());
  }

  void read_block(int id) {
    static const std::map<std::string, Shape> shapes = {
        {"tri", Shape::triangle},    {"qua", Shape::quadrilateral}, {"she", Shape::quadrilateral},
        {"tet", Shape::tetrahedron}, {"hex", Shape::hexahedron},    {"wed", Shape::prism},
        {"pyr", Shape::pyramid},     {"bar", Shape::line},          {"bea", Shape::line},
        {"tru", Shape::line},        {"edg", Shape::line},          {"sph", Shape::point},
        {"cir", Shape::point}};
    ex_block block = {};
    block.id = id;
    block.type = EX_ELEM_BLOCK;
    require(ex_get_block_param(file, &block));
    if (block.num_entry == 0)
      return;
    const std::string type = folded(block.topology).substr(0, 3);
    if (shapes.count(type) == 0)
      mesh.refuse("The element type " + in_quotes(block.topology) + " is not read.");
    std::vector<int> all(block.num_entry * block.num_nodes_per_entry);
    require(ex_get_conn(file, EX_ELEM_BLOCK, id, all.data(), nullptr, nullptr));
    mesh.groups.push_back({name_of(EX_ELEM_BLOCK, id), id, {}});
    std::vector<unsigned> nodes(block.num_nodes_per_entry);
    for (auto next = all.begin(); next != all.end();) {
      for (unsigned &node : nodes)
        node = *next++ - 1U;
      is_shell.push_back(type == "she" || (type == "tri" && sizes.num_dim == 3));
      mesh.groups.back().members.push_back(
          mesh.add_element(shapes.at(type), static_cast<std::int64_t>(is_shell.size()), nodes));
    }
  }

  /// A shell's first two sides are its two faces.
  unsigned add_side(int number, int side) {
    static const std::map<Shape, std::vector<const char *>> sides = {
        {Shape::triangle, {"01", "12", "20"}},
        {Shape::quadrilateral, {"01", "12", "23", "30"}},
        {Shape::tetrahedron, {"013", "123", "032", "021"}},
        {Shape::prism, {"0143", "1254", "0352", "021", "345"}},
        {Shape::hexahedron, {"0154", "1265", "2376", "0473", "0321", "4567"}}};
    if (number < 1 || number > static_cast<int>(is_shell.size()))
      mesh.refuse(formatted("A side set has the element %d, which does not exist.", number));
    const unsigned element = number - 1;
    const auto found = sides.find(mesh.elements[element].shape);
    if (found == sides.end() || (is_shell[element] && side <= 2))
      return element;
    return mesh.add_side(element, found->second, side - (is_shell[element] ? 2 : 0));
  }

  /// Node sets and side sets may share their numbers, so the first go by name alone.
  void read_set(ex_entity_type type, int id) {
    int count = 0, n_factors = 0;
    require(ex_get_set_param(file, type, id, &count, &n_factors));
    if (count == 0)
      return;
    std::vector<int> entries(count), sides(count);
    require(
        ex_get_set(file, type, id, entries.data(), type == EX_SIDE_SET ? sides.data() : nullptr));
    FileMesh::Group group = {
        name_of(type, id), type == EX_SIDE_SET ? std::optional(id) : std::nullopt, {}};
    for (int i = 0; i < count; ++i) {
      if (type == EX_NODE_SET && (entries[i] < 1 || entries[i] > sizes.num_nodes))
        mesh.refuse(formatted("A node set has the node %d, which does not exist.", entries[i]));
      group.members.push_back(type == EX_SIDE_SET ? add_side(entries[i], sides[i])
                                                  : entries[i] - 1);
    }
    if (type == EX_NODE_SET && group.name.empty())
      group.name = formatted("nodeset %d", id);
    (type == EX_SIDE_SET ? mesh.groups : mesh.node_sets).push_back(std::move(group));
  }

  FileMesh mesh = {"", "Exodus II", NodeOrder::exodus};
  int file;
  ex_init_params sizes = {};
  std::vector<bool> is_shell; ///< For each element of the blocks.
};

} // namespace

FileMesh read_exodus(const std::string &path) { return ExodusReader(path).read(); }

} // namespace convecta::mesh_readers
