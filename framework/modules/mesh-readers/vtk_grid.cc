#include "vtk_grid.h"

#include <convecta/advanced/text.h>

#include <cmath>
#include <cstring>

namespace convecta::mesh_readers {
namespace {

/// Pixels and voxels count their vertices along x first, and not around.
struct VtkType {
  Shape shape;
  bool is_lattice = false;
};

const std::map<double, VtkType> vtk_types = {
    {1, {Shape::point}},          {3, {Shape::line}},
    {21, {Shape::line}},          {68, {Shape::line}},
    {5, {Shape::triangle}},       {22, {Shape::triangle}},
    {69, {Shape::triangle}},      {8, {Shape::quadrilateral, true}},
    {9, {Shape::quadrilateral}},  {23, {Shape::quadrilateral}},
    {28, {Shape::quadrilateral}}, {70, {Shape::quadrilateral}},
    {10, {Shape::tetrahedron}},   {24, {Shape::tetrahedron}},
    {71, {Shape::tetrahedron}},   {11, {Shape::hexahedron, true}},
    {12, {Shape::hexahedron}},    {25, {Shape::hexahedron}},
    {29, {Shape::hexahedron}},    {13, {Shape::prism}},
    {26, {Shape::prism}},         {32, {Shape::prism}},
    {14, {Shape::pyramid}},       {27, {Shape::pyramid}}};

const VtkGrid::CellArray *numbering_array(const std::vector<VtkGrid::CellArray> &arrays) {
  for (const char *usual : {"gmsh:physical", "materialid", "cellentityids", "material id",
                            "material", "region", "regionid", "elementblockids"})
    for (const VtkGrid::CellArray &array : arrays)
      if (folded_model(array.name) == usual)
        return &array;
  const auto is_integer = [](const VtkGrid::CellArray &array) { return array.is_integer; };
  return std::count_if(arrays.begin(), arrays.end(), is_integer) == 1
             ? &*std::find_if(arrays.begin(), arrays.end(), is_integer)
             : nullptr;
}

bool is_whole(double value, double low, double high) {
  return value >= low && value <= high && value == std::floor(value);
}

} // namespace

std::optional<NumberType> NumberType::named(const std::string &name) {
  static const std::map<std::string, unsigned> integers = {
      {"char", 1}, {"short", 2}, {"int", 4},   {"long", 8}, {"vtkidtype", 4},
      {"int8", 1}, {"int16", 2}, {"int32", 4}, {"int64", 8}};
  std::string rest = folded(name);
  const auto drop = [&](const std::string &prefix) {
    const bool has_it = rest.rfind(prefix, 0) == 0;
    rest.erase(0, has_it ? prefix.size() : 0);
    return has_it;
  };
  drop("vtktype");
  drop("signed_");
  if (rest == "float" || rest == "float32" || rest == "double" || rest == "float64")
    return NumberType{rest == "float" || rest == "float32" ? 4U : 8U, false, true};
  const bool is_signed = !drop("unsigned_") && !drop("u");
  return integers.count(rest) > 0 ? std::optional(NumberType{integers.at(rest), true, is_signed})
                                  : std::nullopt;
}

std::vector<double> NumberType::decode(std::string_view bytes, bool is_big_endian) const {
  std::vector<double> values(bytes.size() / size);
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::uint64_t bits = 0;
    for (unsigned k = 0; k < size; ++k)
      bits = bits << 8 |
             static_cast<unsigned char>(bytes[i * size + (is_big_endian ? k : size - 1 - k)]);
    const unsigned unused = 64 - 8 * size;
    if (is_integer) {
      values[i] = is_signed
                      ? static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused)
                      : static_cast<double>(bits);
    } else if (float single = 0; size == sizeof single) {
      std::memcpy(&single, &bits, size);
      values[i] = single;
    } else {
      std::memcpy(&values[i], &bits, size);
    }
  }
  return values;
}

void VtkGrid::add_to(FileMesh &mesh) const {
  const std::size_t first_node = mesh.nodes.size(), n_points = points.size() / 3;
  for (std::size_t i = 0; i < n_points; ++i)
    mesh.nodes.push_back({points[3 * i], points[3 * i + 1], points[3 * i + 2]});
  const CellArray *numbers = numbering_array(arrays);
  if (types.size() != ends.size() || (numbers != nullptr && numbers->values.size() != types.size()))
    mesh.refuse("The lists of cells, of their types and of their data differ in length.");
  if (first_node == 0 && !arrays.empty())
    mesh.notes.push_back(numbers != nullptr ? "The cell array " + in_quotes(numbers->name) +
                                                  " numbers the regions and boundaries."
                                            : "No cell array numbers the regions and boundaries. "
                                              "Name one \"MaterialID\" for that.");

  for (std::size_t cell = 0, start = 0; cell < types.size(); ++cell) {
    if (!is_whole(types[cell], 0, 255) || vtk_types.count(types[cell]) == 0)
      mesh.refuse(formatted("Cell %zu has VTK's type %g, which is not read.", cell, types[cell]));
    if (!is_whole(ends[cell], static_cast<double>(start), static_cast<double>(connectivity.size())))
      mesh.refuse(formatted("Cell %zu has no valid offset.", cell));
    std::vector<unsigned> nodes;
    for (; static_cast<double>(start) < ends[cell]; ++start)
      nodes.push_back(is_whole(connectivity[start], 0, static_cast<double>(n_points))
                          ? first_node + static_cast<std::size_t>(connectivity[start])
                          : mesh.nodes.size());
    const VtkType &type = vtk_types.at(types[cell]);
    for (std::size_t i = 3; type.is_lattice && i < nodes.size(); i += 4)
      std::swap(nodes[i - 1], nodes[i]);
    const unsigned element = mesh.add_element(type.shape, static_cast<std::int64_t>(cell), nodes);
    if (numbers != nullptr && !is_whole(numbers->values[cell], -2e9, 2e9))
      mesh.refuse(formatted("Cell %zu has no whole number in the array ", cell) +
                  in_quotes(numbers->name) + ".");
    if (numbers != nullptr)
      mesh.add_to_numbered_group(std::lround(numbers->values[cell]), element);
  }
}

} // namespace convecta::mesh_readers
