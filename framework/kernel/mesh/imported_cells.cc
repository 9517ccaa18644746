// The parts of importing a mesh that need deal.II.
#include "mesh/imported_mesh.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

namespace convecta::internal {
namespace {

template <int dim>
std::vector<dealii::CellData<dim>> cell_data(const std::vector<std::array<unsigned, 8>> &cells) {
  std::vector<dealii::CellData<dim>> data(cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy_n(cells[c].begin(), 1 << dim, data[c].vertices.begin());
  return data;
}

template <int dim> void align(std::vector<std::array<unsigned, 8>> &cells) {
  std::vector<dealii::CellData<dim>> data = cell_data<dim>(cells);
  dealii::GridTools::consistently_order_cells(data);
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy_n(data[c].vertices.begin(), 1 << dim, cells[c].begin());
}

class ImportedGenerator : public MeshGenerator {
public:
  explicit ImportedGenerator(const ImportedMesh &mesh) : mesh(mesh) {}

  void generate(dealii::Triangulation<2> &triangulation) const override { fill(triangulation); }
  void generate(dealii::Triangulation<3> &triangulation) const override { fill(triangulation); }

private:
  template <int dim> void fill(dealii::Triangulation<dim> &triangulation) const {
    std::vector<dealii::Point<dim>> vertices(mesh.vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (unsigned d = 0; d < dim; ++d)
        vertices[v][d] = mesh.vertices[v][d];
    std::vector<dealii::CellData<dim>> data = cell_data<dim>(mesh.cells);
    for (std::size_t c = 0; c < data.size(); ++c)
      data[c].material_id = mesh.cell_tags[c];
    triangulation.create_triangulation(vertices, data, {});
  }

  const ImportedMesh &mesh;
};

} // namespace

void align_edges(unsigned dim, std::vector<std::array<unsigned, 8>> &cells) {
  (dim == 2 ? align<2> : align<3>)(cells);
}

std::unique_ptr<MeshGenerator> generator_of(const ImportedMesh &mesh) {
  return std::make_unique<ImportedGenerator>(mesh);
}

} // namespace convecta::internal
