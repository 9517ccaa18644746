// A field as deal.II's own objects, for FEValues, VectorTools and KellyErrorEstimator. Only a
// plugin that includes this header pays for compiling it.
#pragma once

#include <convecta/advanced/solution_cells.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/hp/q_collection.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <valarray>

namespace convecta {
inline namespace advanced {

/// A copy of some components of the solution, on locally owned and ghost cells.
///
/// The elements are discontinuous, so they hold each kind of field with no constraints. A cell's
/// active_fe_index is its degree. Where the components do not live, that is 0, and so are the
/// values.
///
/// The shapes of the cells are in the mapping. The triangulation's own vertices know nothing of a
/// Transform, of Curved boundaries or of a motion. Nor does it know periodic faces, or the names of
/// regions and boundaries. Integrals of deal.II have no factor 2 pi r in an axisymmetric case.
template <int dim> class DealIIView {
public:
  using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// Collective. It must not outlive the call that was given the cells.
  DealIIView(SolutionCells &cells, const std::vector<Component> &components)
      : triangulation(triangulation_of(cells)), dof_handler(triangulation),
        active_cell_indices(cells.active_cell_indices()) {
    interpolate(
        cells, components.size(),
        [&](std::size_t cell) {
          unsigned degree = 0;
          for (const Component component : components)
            degree = std::max(degree, cells.degree(cell, component));
          return degree;
        },
        [&](const Point &at, unsigned c) { return at.value(components[c]).value(); }, dof_handler,
        solution);
    copy_shapes(cells);
  }

  /// For each element, the Gauss rule with that many points more than its degree. Rules for faces
  /// have dim - 1.
  template <int rule_dim = dim>
  dealii::hp::QCollection<rule_dim> gauss(unsigned extra_points) const {
    dealii::hp::QCollection<rule_dim> rules;
    for (unsigned degree = 0; degree < dof_handler.get_fe_collection().size(); ++degree)
      rules.push_back(dealii::QGauss<rule_dim>(std::max(degree + extra_points, 1U)));
    return rules;
  }

  /// Turns a number for each active cell into what an Indicator returns.
  template <class Number>
  std::valarray<double> per_cell(const dealii::Vector<Number> &by_active_cell) const {
    std::valarray<double> result(active_cell_indices.size());
    for (std::size_t cell = 0; cell < result.size(); ++cell)
      result[cell] = by_active_cell[active_cell_indices[cell]];
    return result;
  }

  const dealii::Triangulation<dim> &triangulation;
  dealii::DoFHandler<dim> dof_handler;
  dealii::hp::MappingCollection<dim> mapping; ///< Its one Mapping serves all cells.
  GhostedVector solution;

private:
  static const dealii::Triangulation<dim> &triangulation_of(const SolutionCells &cells) {
    if (cells.dimension() != dim)
      throw std::invalid_argument("A DealIIView must have the dimension of the mesh.");
    return *std::get<dim - 2>(cells.triangulations());
  }

  /// Numbers the unknowns of `handler`, and gives them the values of a function at their nodes.
  void interpolate(SolutionCells &cells, unsigned n_components,
                   const std::function<unsigned(std::size_t)> &degree_of,
                   const std::function<double(const Point &, unsigned)> &value_at,
                   dealii::DoFHandler<dim> &handler, GhostedVector &values) const {
    std::vector<typename dealii::DoFHandler<dim>::active_cell_iterator> active_cells;
    for (const auto &cell : handler.active_cell_iterators())
      active_cells.push_back(cell);
    unsigned highest_degree = 0;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      active_cells[active_cell_indices[cell]]->set_active_fe_index(degree_of(cell));
      highest_degree = std::max(highest_degree, degree_of(cell));
    }
    highest_degree = dealii::Utilities::MPI::max(highest_degree, MPI_COMM_WORLD);

    // deal.II turns hp off for a single element, so there are at least two.
    dealii::hp::FECollection<dim> elements;
    for (unsigned degree = 0; degree <= std::max(highest_degree, 1U); ++degree)
      elements.push_back(dealii::FESystem<dim>(dealii::FE_DGQ<dim>(degree), n_components));
    handler.distribute_dofs(elements);
    values.reinit(handler.locally_owned_dofs(),
                  dealii::DoFTools::extract_locally_relevant_dofs(handler), MPI_COMM_WORLD);

    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const auto &active = active_cells[active_cell_indices[cell]];
      const dealii::FiniteElement<dim> &element = active->get_fe();
      if (element.degree == 0)
        continue;
      dealii::Vector<double> nodal(element.n_dofs_per_cell());
      unsigned node = 0;
      cells.for_each_point(cell, lobatto_points(element.degree), [&](const Point &at) {
        for (unsigned c = 0; c < n_components; ++c)
          nodal[element.component_to_system_index(c, node)] = value_at(at, c);
        ++node;
      });
      active->set_dof_values(nodal, values);
    }
    values.update_ghost_values();
  }

  static std::vector<double> lobatto_points(unsigned degree) {
    const dealii::QGaussLobatto<1> rule(degree + 1);
    std::vector<double> points;
    for (const dealii::Point<1> &point : rule.get_points())
      points.push_back(point[0]);
    return points;
  }

  /// The position is copied as a field is, which brings the shapes of the ghost cells too.
  void copy_shapes(SolutionCells &cells) {
    // At degree 1, deal.II would judge by the triangulation's vertices which cells are alike.
    unsigned degree = 2;
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      degree = std::max(degree, cells.shape_degree(cell));
    degree = dealii::Utilities::MPI::max(degree, MPI_COMM_WORLD);
    dealii::DoFHandler<dim> handler(triangulation);
    GhostedVector positions;
    interpolate(
        cells, dim, [&](std::size_t /*cell*/) { return degree; },
        [](const Point &at, unsigned d) { return at.position()[d].value(); }, handler, positions);

    const std::vector<unsigned> order =
        dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(degree);
    const auto support_points =
        [&](const typename dealii::Triangulation<dim>::cell_iterator &cell) {
          std::vector<dealii::Point<dim>> points(order.size());
          if (!cell->is_active() || cell->is_artificial())
            return points;
          const typename dealii::DoFHandler<dim>::cell_iterator own(&triangulation, cell->level(),
                                                                    cell->index(), &handler);
          dealii::Vector<double> nodal(own->get_fe().n_dofs_per_cell());
          own->get_dof_values(positions, nodal);
          for (std::size_t i = 0; i < order.size(); ++i)
            for (unsigned d = 0; d < dim; ++d)
              points[i][d] = nodal[own->get_fe().component_to_system_index(d, order[i])];
          return points;
        };
    dealii::MappingQCache<dim> shapes(degree);
    shapes.initialize(triangulation, support_points);
    mapping.push_back(shapes);
  }

  std::vector<unsigned> active_cell_indices;
};

} // namespace advanced
} // namespace convecta
