// The mesh in an Abaqus or CalculiX input file, with its parts placed as its instances say.
#include "abaqus_deck.h"
#include "words.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <cmath>
#include <set>

namespace convecta::mesh_readers {
namespace {

using Node = FileMesh::Node;

struct ElementType {
  Shape shape;
  std::size_t n_nodes;
};

/// A type is a family, then a number of nodes, and then letters that do not concern the mesh.
std::optional<ElementType> element_type(const std::string &name) {
  static const std::map<std::pair<unsigned, long>, Shape> shapes = {
      {{1, 2}, Shape::line},          {{1, 3}, Shape::line},
      {{2, 3}, Shape::triangle},      {{2, 6}, Shape::triangle},
      {{2, 4}, Shape::quadrilateral}, {{2, 8}, Shape::quadrilateral},
      {{2, 9}, Shape::quadrilateral}, {{3, 4}, Shape::tetrahedron},
      {{3, 10}, Shape::tetrahedron},  {{3, 5}, Shape::pyramid},
      {{3, 6}, Shape::prism},         {{3, 15}, Shape::prism},
      {{3, 8}, Shape::hexahedron},    {{3, 20}, Shape::hexahedron}};
  static const std::array<std::vector<std::string>, 3> families = {
      split("t2d, t3d, dc1d, r2d"),
      split("cps, cpe, cpeg, cax, cgax, dc2d, dcc2d, dcax, dccax, ac2d, acax, s, ds, stri, m3d, "
            "r3d, sfm3d"),
      split("c3d, dc3d, dcc3d, ac3d, f3d, fc3d, ec3d, emc3d, sc")};
  if (name.size() >= 3 && name[0] == 'b' && (name[2] == '1' || name[2] == '2'))
    return ElementType{Shape::line, name[2] == '1' ? 2U : 3U};
  for (unsigned dim = 1; dim <= 3; ++dim)
    for (const std::string &family : families[dim - 1])
      if (name.rfind(family, 0) == 0)
        if (const auto found = shapes.find({dim, std::strtol(&name[family.size()], nullptr, 10)});
            found != shapes.end())
          return ElementType{found->second, static_cast<std::size_t>(found->first.second)};
  return std::nullopt;
}

std::vector<const char *> abaqus_sides(Shape shape) {
  static const std::map<Shape, std::vector<const char *>> sides = {
      {Shape::triangle, {"01", "12", "20"}},
      {Shape::quadrilateral, {"01", "12", "23", "30"}},
      {Shape::tetrahedron, {"021", "013", "123", "203"}},
      {Shape::prism, {"021", "345", "0143", "1254", "2035"}},
      {Shape::hexahedron, {"0321", "4567", "0154", "1265", "2376", "3047"}}};
  return sides.count(shape) > 0 ? sides.at(shape) : std::vector<const char *>();
}

std::vector<double> numbers_of(const AbaqusLine &line, std::size_t first, std::size_t count) {
  const std::vector<std::string_view> items = line.items();
  std::vector<double> values(count);
  for (std::size_t i = first; i < std::min(items.size(), first + count); ++i) {
    const std::optional<double> value = items[i].empty() ? 0 : parse_number(items[i]);
    if (!value)
      line.refuse(in_quotes(std::string(items[i].substr(0, 40))) + " is no number.");
    values[i - first] = *value;
  }
  return values;
}

std::int64_t integer_of(const AbaqusLine &line, std::string_view item) {
  if (const std::optional<std::int64_t> value = parse_integer(item);
      value && *value >= 0 && *value < 1e15)
    return *value;
  line.refuse(in_quotes(std::string(item.substr(0, 40))) + " is no valid whole number.");
}

/// A shift, and then a turn by an angle in degrees about the axis through two points.
Node placed(Node x, const std::vector<double> &shift, const std::vector<double> &turn) {
  Node axis, result;
  for (unsigned d = 0; d < 3; ++d)
    axis[d] = turn[3 + d] - turn[d];
  const double length = turn[6] == 0 ? 1 : std::hypot(axis[0], axis[1], axis[2]),
               c = std::cos(turn[6] * M_PI / 180), s = std::sin(turn[6] * M_PI / 180);
  double along = 0;
  for (unsigned d = 0; d < 3; ++d) {
    axis[d] /= length;
    x[d] += shift[d] - turn[d];
    along += axis[d] * x[d];
  }
  for (unsigned d = 0; d < 3; ++d)
    result[d] = turn[d] + c * x[d] + (1 - c) * along * axis[d] +
                s * (axis[(d + 1) % 3] * x[(d + 2) % 3] - axis[(d + 2) % 3] * x[(d + 1) % 3]);
  return result;
}

class AbaqusReader {
  using Card = std::vector<AbaqusCard>::const_iterator;

public:
  AbaqusReader(const AbaqusDeck &deck, FileMesh &mesh) : deck(deck), mesh(mesh) {}

  void read() {
    for (auto card = deck.cards.begin(); card != deck.cards.end(); ++card)
      if (card->keyword == "part") {
        parts[folded(card->parameter("name"))] = card;
        card = end_of(card);
      } else if (card->keyword == "instance") {
        read_instance(card);
        card = end_of(card);
      } else {
        read_card(*card, "");
      }
    // A file with parts and no assembly has each part once.
    const bool has_elements = !mesh.elements.empty();
    for (auto part = parts.begin(); !has_elements && part != parts.end(); ++part)
      read_inside(part->second, part->first);
    for (const auto &[key, group] : groups)
      (key.second ? mesh.node_sets : mesh.groups).push_back(group);
    if (!skipped_types.empty())
      mesh.notes.push_back("Elements of these types are left out: " +
                           joined({skipped_types.begin(), skipped_types.end()}) + ".");
  }

private:
  /// The nodes or the elements of an instance.
  struct Items {
    NumberIndex numbers;
    std::map<std::string, std::vector<unsigned>> sets;
  };

  static constexpr unsigned skipped = -2;

  Items &items(const std::string &scope, bool of_nodes) { return scopes[scope][of_nodes ? 1 : 0]; }

  Card end_of(Card start) const {
    const auto end = std::find_if(start, deck.cards.end(), [&](const AbaqusCard &card) {
      return card.keyword == "end" + start->keyword;
    });
    if (end == deck.cards.end())
      start->line.refuse("The file ends inside this " + start->keyword + ".");
    return end;
  }

  void read_inside(Card start, const std::string &scope) {
    for (auto card = start + 1, end = end_of(start); card != end; ++card)
      read_card(*card, scope);
  }

  void read_instance(Card card) {
    const std::string scope = folded(card->parameter("name"));
    const std::size_t first_node = mesh.nodes.size();
    const auto part = parts.find(folded(card->parameter("part")));
    if (part == parts.end())
      card->line.refuse("There is no part " + in_quotes(card->parameter("part")) + ".");
    read_inside(part->second, scope);
    read_inside(card, scope);
    const auto line = [&](std::size_t i, std::size_t count) {
      return i < card->data.size() ? numbers_of(card->data[i], 0, count)
                                   : std::vector<double>(count);
    };
    const std::vector<double> shift = line(0, 3), turn = line(1, 7);
    for (std::size_t i = first_node; i < mesh.nodes.size(); ++i)
      mesh.nodes[i] = placed(mesh.nodes[i], shift, turn);
  }

  void read_card(const AbaqusCard &card, const std::string &scope) {
    static const std::set<std::string> generators = {"ngen",  "nfill",  "ncopy",  "nmap",
                                                     "elgen", "elcopy", "system", "import"};
    spend(card.data.size() + 1, card.line);
    if (generators.count(card.keyword) > 0 && (!card.data.empty() || card.keyword != "system"))
      card.line.refuse("This keyword makes or moves parts of the mesh, and is not read. Write the "
                       "nodes and elements out.");
    if (card.keyword == "node")
      read_nodes(card, scope);
    else if (card.keyword == "element")
      read_elements(card, scope);
    else if (card.keyword == "nset" || card.keyword == "elset")
      read_set(card, scope, card.keyword == "nset");
    else if (card.keyword == "surface")
      read_surface(card, scope);
    else if (card.keyword == "solidsection" || card.keyword == "shellsection")
      for (const char *name : {"elset", "material"})
        add_to_group(card.parameter(name), false,
                     members(card.line, card.parameter("elset"), scope, false));
  }

  /// Sets of sets, and instances, can make much of little.
  void spend(std::size_t count, const AbaqusLine &line) {
    if (n_spent += count; n_spent > 1000000 + 20 * deck.size())
      line.refuse("The sets and instances of this file are far larger than its text could need.");
  }

  void add_to_group(const std::string &name, bool of_nodes, const std::vector<unsigned> &indices) {
    if (name.empty())
      return;
    FileMesh::Group &group =
        groups.try_emplace({folded(name), of_nodes}, FileMesh::Group{name, {}, {}}).first->second;
    std::copy_if(indices.begin(), indices.end(), std::back_inserter(group.members),
                 [](unsigned i) { return i != skipped; });
  }

  void add_to_set(const AbaqusCard &card, const std::string &scope, bool of_nodes,
                  const std::vector<unsigned> &indices) {
    const std::string name = card.parameter(of_nodes ? "nset" : "elset");
    std::vector<unsigned> &set = items(scope, of_nodes).sets[folded(name)];
    set.insert(set.end(), indices.begin(), indices.end());
    if (of_nodes || !card.has("internal"))
      add_to_group(name, of_nodes, indices);
  }

  /// Of a number or a set's name, either of which may follow an instance's name and a point.
  std::vector<unsigned> members(const AbaqusLine &line, std::string_view item,
                                const std::string &scope, bool of_nodes) {
    const Items &own = items(scope, of_nodes);
    const std::string name = folded(unquoted(std::string(item)));
    if (const std::optional<std::int64_t> number = parse_integer(item);
        number && own.numbers.find(*number))
      return {*own.numbers.find(*number)};
    if (const auto set = own.sets.find(name); set != own.sets.end()) {
      spend(set->second.size(), line);
      return set->second;
    }
    if (const std::size_t point = name.find('.'); point != std::string::npos && scope.empty() &&
                                                  point > 0 &&
                                                  scopes.count(name.substr(0, point)) > 0)
      return members(line, name.substr(point + 1), name.substr(0, point), of_nodes);
    line.refuse(std::string("There is no ") + (of_nodes ? "node" : "element") + " or set " +
                in_quotes(std::string(item.substr(0, 80))) + " before this line.");
  }

  void read_nodes(const AbaqusCard &card, const std::string &scope) {
    if (card.has("system") && folded(card.parameter("system")) != "r")
      card.line.refuse("Only rectangular coordinates are read.");
    NumberIndex &numbers = items(scope, true).numbers;
    std::vector<unsigned> added;
    for (const AbaqusLine &line : card.data) {
      const std::vector<double> x = numbers_of(line, 1, 3);
      if (!numbers.add(integer_of(line, line.items()[0]), added.emplace_back(mesh.nodes.size())))
        line.refuse("An earlier node has this number too.");
      mesh.nodes.push_back({x[0], x[1], x[2]});
    }
    add_to_set(card, scope, true, added);
  }

  void read_elements(const AbaqusCard &card, const std::string &scope) {
    const std::string name = folded(card.parameter("type"));
    const std::optional<ElementType> type = element_type(name);
    NumberIndex &numbers = items(scope, false).numbers;
    const NumberIndex &node_numbers = items(scope, true).numbers;
    std::vector<unsigned> added;
    for (auto line = card.data.begin(); line != card.data.end(); ++line) {
      std::vector<std::string_view> list = line->items();
      while (line->text.back() == ',' && (!type || list.size() <= type->n_nodes) &&
             line + 1 != card.data.end())
        for (const std::string_view item : (++line)->items())
          list.push_back(item);
      if (!type && list.size() > 4)
        card.line.refuse("The element type " + in_quotes(card.parameter("type")) + " is not read.");
      if (type && list.size() != type->n_nodes + 1)
        line->refuse(formatted("This element has %zu nodes, but its type has %zu.", list.size() - 1,
                               type->n_nodes));
      std::vector<unsigned> nodes;
      for (std::size_t i = 1; type && i < list.size(); ++i) {
        const std::optional<unsigned> node = node_numbers.find(integer_of(*line, list[i]));
        if (!node)
          line->refuse("There is no node " + std::string(list[i]) + " before this line.");
        nodes.push_back(*node);
      }
      if (type && type->shape == Shape::line)
        nodes = {nodes.front(), nodes.back()};
      const std::int64_t number = integer_of(*line, list[0]);
      added.push_back(type ? mesh.add_element(type->shape, number, nodes) : skipped);
      if (!numbers.add(number, added.back()))
        line->refuse("An earlier element has this number too.");
    }
    if (!type)
      skipped_types.insert(card.parameter("type"));
    add_to_set(card, scope, false, added);
  }

  void read_set(const AbaqusCard &card, const std::string &scope, bool of_nodes) {
    const std::string source = card.has("instance") ? folded(card.parameter("instance")) : scope;
    std::vector<unsigned> found;
    for (const AbaqusLine &line : card.data) {
      const std::vector<std::string_view> list = line.items();
      if (card.has("generate")) {
        generate(line, items(source, of_nodes).numbers, found);
        continue;
      }
      for (const std::string_view item : list)
        for (const unsigned index :
             item.empty() ? std::vector<unsigned>() : members(line, item, source, of_nodes))
          found.push_back(index);
    }
    add_to_set(card, scope, of_nodes, found);
  }

  void generate(const AbaqusLine &line, const NumberIndex &numbers, std::vector<unsigned> &found) {
    const std::vector<std::string_view> list = line.items();
    const std::int64_t first = integer_of(line, list[0]),
                       last = integer_of(line, list.size() > 1 ? list[1] : "");
    const std::int64_t step = list.size() > 2 ? integer_of(line, list[2]) : 1;
    if (step == 0 || last < first)
      line.refuse("This is no range of numbers.");
    spend((last - first) / step, line);
    for (std::int64_t number = first; number <= last; number += step)
      if (const std::optional<unsigned> index = numbers.find(number))
        found.push_back(*index);
  }

  void read_surface(const AbaqusCard &card, const std::string &scope) {
    const std::string type = folded(card.parameter("type")), name = card.parameter("name");
    if (!type.empty() && type != "node" && type != "element")
      return;
    for (const AbaqusLine &line : card.data) {
      const std::vector<std::string_view> list = line.items();
      std::vector<unsigned> found = members(line, list[0], scope, type == "node");
      const std::string side = folded(std::string(list.size() > 1 ? list[1] : ""));
      if (type != "node" && side != "spos" && side != "sneg") {
        if (side.size() < 2 || (side[0] != 's' && side[0] != 'e'))
          line.refuse("Name the side of these elements, such as S1.");
        for (unsigned &element : found)
          element = element == skipped
                        ? skipped
                        : mesh.add_side(element, abaqus_sides(mesh.elements[element].shape),
                                        integer_of(line, side.substr(1)));
      }
      add_to_group(name, type == "node", found);
    }
  }

  const AbaqusDeck &deck;
  FileMesh &mesh;
  std::map<std::string, Card> parts;
  std::map<std::string, std::array<Items, 2>> scopes;
  std::map<std::pair<std::string, bool>, FileMesh::Group> groups;
  std::set<std::string> skipped_types;
  std::size_t n_spent = 0;
};

class AbaqusFormat : public MeshReader {
public:
  explicit AbaqusFormat(Parameters & /*in*/) {}

  bool recognizes(const MeshFile &file) const override {
    return first_word(file).substr(0, 1) == "*";
  }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    mesh.format = "Abaqus";
    AbaqusReader(AbaqusDeck(file.bytes, mesh.path), mesh).read();
  }
};

CONVECTA_PLUGIN(AbaqusFormat, "abaqus", "The input decks of Abaqus and CalculiX.");

} // namespace
} // namespace convecta::mesh_readers
