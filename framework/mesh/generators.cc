#include "mesh/generators.h"

#include "plugins/model_input.h"
#include "plugins/registry.h"
#include "runtime/text.h"

#include <deal.II/grid/grid_generator.h>

namespace convecta::internal {
namespace {

class Box : public MeshGenerator {
public:
  explicit Box(Setup &setup) {
    const unsigned dim = setup.dimension();
    const auto all = [&](const char *text) { return joined(std::vector<std::string>(dim, text)); };
    lower = setup.numbers("Lower corner", "m", "The least x, y, z.", dim, all("0"));
    upper = setup.numbers("Upper corner", "m", "The greatest x, y, z.", dim, all("1"));
    double total = 1;
    for (const double count : setup.numbers("Cells", "", "The number of cells along each axis.",
                                            dim, all("1"), at_least(1))) {
      total *= count;
      if (std::abs(count - std::round(count)) > 1e-9 || total > 1e7)
        setup.reject("Cells", "These must be whole numbers, with a product of at most 1e7. Use "
                              "Global refinements for more.");
      cells.push_back(std::lround(count));
    }
    for (unsigned d = 0; d < dim; ++d)
      if (upper[d] <= lower[d])
        setup.reject("Upper corner", "Each coordinate must be above that of the Lower corner.");
  }

  void generate(dealii::Triangulation<2> &triangulation) const override { fill(triangulation); }
  void generate(dealii::Triangulation<3> &triangulation) const override { fill(triangulation); }

  std::map<std::string, unsigned> boundary_names() const override {
    return {{"left", 0}, {"right", 1}, {"bottom", 2}, {"top", 3}, {"back", 4}, {"front", 5}};
  }

private:
  template <int dim> void fill(dealii::Triangulation<dim> &triangulation) const {
    dealii::Point<dim> a, b;
    for (unsigned d = 0; d < dim; ++d) {
      a[d] = lower[d];
      b[d] = upper[d];
    }
    dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, cells, a, b);
    for (const auto &cell : triangulation.cell_iterators())
      for (const unsigned face : cell->face_indices())
        if (cell->at_boundary(face))
          cell->face(face)->set_boundary_id(face);
  }

  std::vector<double> lower, upper;
  std::vector<unsigned> cells;
};

CONVECTA_PLUGIN(Box, "box", "A rectangle or brick of equal cells.");

/// A function of deal.II's GridGenerator.
class LibraryGenerator : public MeshGenerator {
public:
  static std::vector<std::string> names() {
    return split("channel_with_cylinder, cheese, cylinder, cylinder_shell, eccentric_hyper_shell, "
                 "enclosed_hyper_cube, general_cell, half_hyper_ball, half_hyper_shell, hyper_L, "
                 "hyper_ball, hyper_ball_balanced, hyper_cross, hyper_cube, hyper_cube_slit, "
                 "hyper_cube_with_cylindrical_hole, hyper_rectangle, hyper_shell, parallelepiped, "
                 "plate_with_a_hole, quarter_hyper_ball, quarter_hyper_shell, simplex, "
                 "subdivided_cylinder, subdivided_hyper_L, subdivided_hyper_cube, "
                 "subdivided_hyper_rectangle, torus, truncated_cone");
  }

  LibraryGenerator(std::string name, Reader &reader) : name(std::move(name)) {
    const std::string text = Parameters(reader).text(
        "Arguments", "All arguments of deal.II's function but the first, separated by colons.");
    origin = reader.origin_of("Arguments");
    arguments = evaluated(text, ":;,", reader.scope);
  }

  void generate(dealii::Triangulation<2> &triangulation) const override { fill(triangulation); }
  void generate(dealii::Triangulation<3> &triangulation) const override { fill(triangulation); }

private:
  /// The text with a number in place of each expression, since deal.II reads "1/3" as an error.
  std::string evaluated(const std::string &text, const std::string &separators,
                        const Scope &scope) const {
    if (separators.empty())
      return folded(text) == "true" || folded(text) == "false"
                 ? folded(text)
                 : formatted("%.17g", scope.number(text, origin));
    std::vector<std::string> pieces = split(text, separators.substr(0, 1));
    for (std::string &piece : pieces)
      piece = evaluated(piece, separators.substr(1), scope);
    return joined(pieces, separators.substr(0, 1));
  }

  template <int dim> void fill(dealii::Triangulation<dim> &triangulation) const {
    try {
      dealii::GridGenerator::generate_from_name_and_arguments(triangulation, name, arguments);
    } catch (const std::exception &) {
      throw InputError(origin, "deal.II's GridGenerator::" + name + " does not take " +
                                   in_quotes(arguments) + formatted(" in %d dimensions. ", dim) +
                                   "Give all its arguments, the optional ones too, separated by "
                                   "colons.");
    }
  }

  std::string name, arguments;
  Origin origin;
};

} // namespace

std::unique_ptr<MeshGenerator> read_generator(Reader &reader, Model &context) {
  const std::string name =
      Parameters(reader).text("Generator", "A plugin, or a function of GridGenerator.", "box");
  if (const Registration *plugin = find_plugin(MeshGenerator::kind, name)) {
    Needs needs;
    return std::unique_ptr<MeshGenerator>(
        static_cast<MeshGenerator *>(construct(*plugin, reader, context, needs).release()));
  }
  std::vector<std::string> known = plugin_names(MeshGenerator::kind);
  for (const std::string &function : LibraryGenerator::names()) {
    if (folded_model(function) == folded_model(name))
      return std::make_unique<LibraryGenerator>(function, reader);
    known.push_back(function);
  }
  throw InputError(reader.origin_of("Generator"),
                   "There is no generator " + in_quotes(name) + "." + suggestion(name, known));
}

} // namespace convecta::internal
