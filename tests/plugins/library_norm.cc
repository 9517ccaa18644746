// The H1 norm of any field by deal.II's FEValues, through the view, and meshes that cannot serve.
#include <convecta/advanced/deal_ii_view.h>
#include <convecta/advanced/mesh_generator.h>
#include <convecta/postprocessor.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/hp/fe_values.h>

namespace convecta {
namespace {

class LibraryNorm : public Postprocessor {
public:
  explicit LibraryNorm(PostprocessorSetup &setup)
      : components(setup.chosen_field("Field", "The one to measure.")) {}

  Real evaluate(Solution &solution) const override {
    SolutionCells &cells = solution.cells();
    return cells.dimension() == 2 ? norm<2>(cells) : norm<3>(cells);
  }

private:
  template <int dim> double norm(SolutionCells &cells) const {
    const DealIIView<dim> view(cells, components);
    dealii::hp::FEValues<dim> all_values(
        view.mapping, view.dof_handler.get_fe_collection(), view.gauss(3),
        dealii::update_values | dealii::update_gradients | dealii::update_JxW_values);
    double sum = 0;
    for (const auto &cell : view.dof_handler.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      all_values.reinit(cell);
      const dealii::FEValues<dim> &fe_values = all_values.get_present_fe_values();
      std::vector<double> values(fe_values.n_quadrature_points);
      std::vector<dealii::Tensor<1, dim>> gradients(values.size());
      for (unsigned c = 0; c < components.size(); ++c) {
        fe_values[dealii::FEValuesExtractors::Scalar(c)].get_function_values(view.solution, values);
        fe_values[dealii::FEValuesExtractors::Scalar(c)].get_function_gradients(view.solution,
                                                                                gradients);
        for (unsigned q = 0; q < values.size(); ++q)
          sum += (values[q] * values[q] + gradients[q].norm_square()) * fe_values.JxW(q);
      }
    }
    return std::sqrt(dealii::Utilities::MPI::sum(sum, MPI_COMM_WORLD));
  }

  std::vector<Component> components;
};

CONVECTA_PLUGIN(LibraryNorm, "library norm", "The H1 norm.");

class UnfitMesh : public MeshGenerator {
public:
  explicit UnfitMesh(Setup &setup) : is_refined(setup.flag("Refined", "Else simplices.", false)) {}

  void generate(dealii::Triangulation<2> &triangulation) const override {
    if (!is_refined)
      return dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 2);
    dealii::GridGenerator::hyper_cube(triangulation);
    triangulation.refine_global(1);
  }
  void generate(dealii::Triangulation<3> & /*triangulation*/) const override {}

private:
  bool is_refined;
};

CONVECTA_PLUGIN(UnfitMesh, "unfit", "Refined cells, or triangles.");

} // namespace
} // namespace convecta
