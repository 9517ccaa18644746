// The functions of deal.II's GridGenerator, each as a mesh generator of the same name.
#include <convecta/advanced/mesh_generator.h>
#include <convecta/advanced/text.h>

#include <deal.II/grid/grid_generator.h>

namespace convecta {
namespace {

constexpr std::array function_names = {"channel_with_cylinder",
                                       "cheese",
                                       "cylinder",
                                       "cylinder_shell",
                                       "eccentric_hyper_shell",
                                       "enclosed_hyper_cube",
                                       "general_cell",
                                       "half_hyper_ball",
                                       "half_hyper_shell",
                                       "hyper_L",
                                       "hyper_ball",
                                       "hyper_ball_balanced",
                                       "hyper_cross",
                                       "hyper_cube",
                                       "hyper_cube_slit",
                                       "hyper_cube_with_cylindrical_hole",
                                       "hyper_rectangle",
                                       "hyper_shell",
                                       "parallelepiped",
                                       "plate_with_a_hole",
                                       "quarter_hyper_ball",
                                       "quarter_hyper_shell",
                                       "simplex",
                                       "subdivided_cylinder",
                                       "subdivided_hyper_L",
                                       "subdivided_hyper_cube",
                                       "subdivided_hyper_rectangle",
                                       "torus",
                                       "truncated_cone"};

/// The text with a number in place of each expression, since deal.II reads "1/3" as an error.
std::string evaluated(const std::string &text, const std::string &separators,
                      const Parameters &in) {
  if (separators.empty())
    return folded(text) == "true" || folded(text) == "false"
               ? folded(text)
               : formatted("%.17g", in.number_within("Arguments", text));
  std::vector<std::string> pieces = split(text, separators.substr(0, 1));
  for (std::string &piece : pieces)
    piece = evaluated(piece, separators.substr(1), in);
  return joined(pieces, separators.substr(0, 1));
}

class GridFunction : public MeshGenerator {
public:
  GridFunction(std::string name, Setup &setup)
      : name(std::move(name)),
        arguments(evaluated(setup.text("Arguments", "All but the first, separated by colons."),
                            ":;,", setup)),
        reject(setup.objection("Arguments")) {}

  void generate(dealii::Triangulation<2> &triangulation) const override { fill(triangulation); }
  void generate(dealii::Triangulation<3> &triangulation) const override { fill(triangulation); }

private:
  template <int dim> void fill(dealii::Triangulation<dim> &triangulation) const {
    try {
      dealii::GridGenerator::generate_from_name_and_arguments(triangulation, name, arguments);
    } catch (const std::exception &) {
      reject("deal.II's GridGenerator::" + name + " does not take " + in_quotes(arguments) +
             formatted(" in %d dimensions. ", dim) +
             "Give all its arguments, the optional ones too, separated by colons.");
    }
  }

  std::string name, arguments;
  std::function<void(const std::string &why)> reject;
};

template <std::size_t index> class NumberedGridFunction : public GridFunction {
public:
  explicit NumberedGridFunction(Setup &setup) : GridFunction(function_names[index], setup) {}
};

template <std::size_t... indices>
bool register_functions(std::index_sequence<indices...> /*all*/) noexcept {
  return (internal::register_plugin<NumberedGridFunction<indices>>(
              function_names[indices], "The function of this name in deal.II's GridGenerator.") &&
          ...);
}

[[maybe_unused]] const bool are_registered =
    register_functions(std::make_index_sequence<function_names.size()>());

} // namespace
} // namespace convecta
