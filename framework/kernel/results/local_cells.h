// The kernel's side of SolutionCells.
#pragma once

#include "assembly/system.h"

#include <convecta/advanced/solution_cells.h>

namespace convecta::internal {

class LocalCells : public SolutionCells {
public:
  LocalCells(const System &system, const Values &x)
      : system(system), mesh(system.discretization.mesh), x(x), values(system.cell_values()) {}

  unsigned dimension() const override { return mesh.dim; }
  std::size_t size() const override { return mesh.cells.size(); }
  unsigned degree(std::size_t cell) const override { return mesh.cells.at(cell).degree; }
  unsigned degree(std::size_t cell, Component component) const override;
  unsigned shape_degree(std::size_t cell) const override;
  void for_each_point(std::size_t cell, const std::vector<double> &line,
                      const std::function<void(const Point &)> &visit) override;
  std::vector<std::array<FaceKind, 6>> face_kinds(Field<Vector> field) const override;

  Triangulation::Pointers triangulations() const override { return mesh.triangulation.pointers(); }
  std::vector<unsigned> active_cell_indices() const override {
    return mesh.triangulation.active_cell_indices();
  }

private:
  const System &system;
  const LocalMesh &mesh;
  const Values &x;
  CellValues values;
  std::map<std::vector<double>, Rule> rules; ///< By their line.
};

} // namespace convecta::internal
