#include <convecta/advanced/shapes.h>

#include <algorithm>
#include <bitset>
#include <sstream>

namespace convecta {
inline namespace advanced {
namespace {

/// For each shape, the vertices that each further node lies between.
using NodeTable = std::array<const char *, 8>;

constexpr std::array<NodeTable, 3> node_tables = {
    {{"", "01", "01 12 20", "01 12 23 30 0123", "01 12 20 03 13 23",
      "01 12 23 30 45 56 67 74 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567",
      "01 12 20 34 45 53 03 14 25 0134 1245 0235", ""},
     {"", "01", "01 12 20", "01 12 23 30 0123", "01 12 20 03 23 13",
      "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567",
      "01 02 03 12 14 25 34 35 45 0134 0235 1245", ""},
     {"", "01", "01 12 20", "01 12 23 30 0123", "01 12 20 03 13 23",
      "01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0347 1256 0145 2367",
      "01 12 20 03 14 25 34 45 53 0134 1245 0235", ""}}};

std::vector<VertexSet> parsed_places(Shape shape, const char *text) {
  std::vector<VertexSet> places;
  for (std::size_t v = 0; v < info_of(shape).vertices.size(); ++v)
    places.push_back(1U << v);
  std::istringstream in(text);
  for (std::string word; in >> word;) {
    places.push_back(0);
    for (const char vertex : word)
      places.back() |= 1U << (vertex - '0');
  }
  return places;
}

} // namespace

const ShapeInfo &info_of(Shape shape) {
  static const std::vector<ShapeInfo> all = {
      {"point", 0, {{0}}, {1, 1, 1}},
      {"line", 1, {{0}, {1}}, {2, 1, 1}},
      {"triangle", 2, {{0}, {1}, {2}}, {3, 1, 1}},
      {"quadrilateral", 2, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}, {2, 2, 1}},
      {"tetrahedron", 3, {{0}, {1}, {2}, {3}}, {4, 1, 1}},
      {"hexahedron",
       3,
       {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
       {2, 2, 2}},
      {"prism", 3, {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}, {3, 2, 1}},
      {"pyramid", 3, std::vector<std::array<unsigned, 3>>(5), {}}};
  return all[static_cast<unsigned>(shape)];
}

const std::vector<VertexSet> &node_places(Shape shape, NodeOrder order) {
  static const auto all = [] {
    std::array<std::array<std::vector<VertexSet>, 8>, 3> places;
    for (unsigned o = 0; o < places.size(); ++o)
      for (unsigned s = 0; s < places[o].size(); ++s)
        places[o][s] = parsed_places(static_cast<Shape>(s), node_tables[o][s]);
    return places;
  }();
  return all[static_cast<unsigned>(order)][static_cast<unsigned>(shape)];
}

bool has_known_nodes(Shape shape, std::size_t n_nodes) {
  const std::vector<VertexSet> &places = node_places(shape, NodeOrder::vtk);
  const std::size_t on_edges = std::count_if(
      places.begin(), places.end(), [](VertexSet set) { return std::bitset<8>(set).count() <= 2; });
  return n_nodes == info_of(shape).vertices.size() || n_nodes == on_edges ||
         n_nodes == places.size();
}

} // namespace advanced
} // namespace convecta
