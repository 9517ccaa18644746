// The default coarse mesh.
#include <convecta/advanced/mesh_generator.h>
#include <convecta/advanced/text.h>

#include <deal.II/grid/grid_generator.h>

namespace convecta {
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

} // namespace
} // namespace convecta
