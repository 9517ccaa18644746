// VTK's legacy format, as text or binary, up to version 5.1.
#include "vtk_grid.h"
#include "words.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <cmath>

namespace convecta::mesh_readers {
namespace {

class LegacyReader {
public:
  LegacyReader(const std::string &bytes, const FileMesh &mesh) : in(bytes, mesh) {
    in.rest_of_line();
    in.rest_of_line();
    is_binary = keyword("ASCII or BINARY") == "binary";
    if (keyword("DATASET") != "dataset" || keyword("the kind of data set") != "unstructured_grid")
      in.refuse("Only an UNSTRUCTURED_GRID is read. ParaView's Append Datasets makes one.");
  }

  VtkGrid read() {
    while (!in.peek().empty())
      read_block(keyword("a keyword"));
    return std::move(grid);
  }

private:
  std::string keyword(const char *wanted) {
    return folded(std::string(in.word(wanted).substr(0, 100)));
  }

  NumberType type() {
    const std::string name = keyword("a type of number");
    if (const std::optional<NumberType> found = NumberType::named(name))
      return *found;
    in.refuse("The type " + in_quotes(name) + " is not read.");
  }

  /// They start on the next line. Text that is no number, such as nan, gives NaN.
  std::vector<double> numbers(std::size_t count, NumberType kind) {
    in.rest_of_line();
    if (is_binary)
      return kind.decode(in.bytes(count * kind.size), true);
    std::vector<double> values;
    while (values.size() < count)
      values.push_back(parse_number(in.word("a number")).value_or(NAN));
    return values;
  }

  void read_block(const std::string &name) {
    static const std::map<std::string, unsigned> widths = {
        {"vectors", 3}, {"normals", 3}, {"tensors", 9}, {"global_ids", 1}, {"pedigree_ids", 1}};
    if (name == "points") {
      const std::size_t count = in.count("the number of points");
      grid.points = numbers(3 * count, type());
    } else if (name == "cells") {
      read_cells();
    } else if (name == "cell_types") {
      grid.types = numbers(in.count("the number of cells"), plain_integer);
    } else if (name == "cell_data" || name == "point_data") {
      is_of_cells = name == "cell_data";
      n_items = in.count("the number of values");
    } else if (name == "scalars") {
      read_scalars();
    } else if (name == "field") {
      read_field();
    } else if (name == "metadata") {
      skip_metadata();
    } else if (widths.count(name) > 0) {
      in.word("a name");
      numbers(widths.at(name) * n_items, type());
    } else if (name == "lookup_table") {
      in.word("a name");
      numbers(4 * in.count("the number of colours"), {1, true, false});
    } else {
      in.refuse("The keyword " + in_quotes(name) + " is not read.");
    }
  }

  void read_cells() {
    const std::size_t count = in.count("the number of cells"),
                      size = in.count("the length of their list");
    // A copy, since peeking passes the end of this line, where numbers() has to start.
    Words ahead = in;
    if (folded(std::string(ahead.peek().substr(0, 10))) == "offsets") {
      in.word("OFFSETS");
      grid.ends = numbers(count, type());
      grid.ends.erase(grid.ends.begin(), grid.ends.begin() + (count > 0 ? 1 : 0));
      in.word("CONNECTIVITY");
      grid.connectivity = numbers(size, type());
      return;
    }
    const std::vector<double> list = numbers(size, plain_integer);
    for (auto next = list.begin(); next != list.end();) {
      const double length = *next++;
      if (!(length >= 0 && length <= static_cast<double>(list.end() - next)))
        in.refuse("A cell runs past the end of the list of cells.");
      grid.connectivity.insert(grid.connectivity.end(), next, next + std::lround(length));
      grid.ends.push_back(static_cast<double>(grid.connectivity.size()));
      next += std::lround(length);
    }
  }

  void add_array(const std::string &name, std::size_t width, std::size_t count, NumberType kind) {
    if (width > 1000000)
      in.refuse("This array has too many components.");
    std::vector<double> values = numbers(width * count, kind);
    if (is_of_cells && width == 1)
      grid.arrays.push_back({name, kind.is_integer, std::move(values)});
  }

  void read_scalars() {
    const std::string name(in.word("a name"));
    const NumberType kind = type();
    const std::size_t width = parse_integer(in.peek()) ? in.count("the number of components") : 1;
    in.word("LOOKUP_TABLE");
    add_array(name, width, n_items, kind);
  }

  void read_field() {
    in.word("a name");
    for (std::size_t n = in.count("the number of arrays"); n > 0; --n) {
      if (in.peek() == "METADATA")
        skip_metadata();
      const std::string name(in.word("the name of an array"));
      const std::size_t width = in.count("the number of components"),
                        count = in.count("the number of values");
      add_array(name, width, count, type());
    }
  }

  void skip_metadata() {
    in.rest_of_line();
    while (!trimmed(std::string(in.rest_of_line())).empty()) {
    }
  }

  static constexpr NumberType plain_integer = {4, true, true};

  Words in;
  VtkGrid grid;
  bool is_binary = false, is_of_cells = false;
  std::size_t n_items = 0;
};

class LegacyVtkFormat : public MeshReader {
public:
  explicit LegacyVtkFormat(Parameters & /*in*/) {}

  bool recognizes(const MeshFile &file) const override { return has_vtk_header(file); }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    mesh.format = "VTK";
    LegacyReader(file.bytes, mesh).read().add_to(mesh);
  }
};

CONVECTA_PLUGIN(LegacyVtkFormat, "vtk", "VTK's legacy format, as text or binary.");

} // namespace
} // namespace convecta::mesh_readers
