// The shapes and tags of the trees: a generator's or a file's, and then bent to the Curved
// boundaries.
#pragma once

#include "mesh/imported_mesh.h"
#include "mesh/triangulation.h"

namespace convecta::internal {

class BaseGeometry {
public:
  /// `imported` is what the triangulation was made from, if anything.
  BaseGeometry(const Triangulation &triangulation, unsigned dim,
               std::optional<ImportedMesh> imported);

  /// See Triangulation::raw_cell.
  RawCell cell(const CellId &id, unsigned degree) const;
  /// Gives a tree these nodes, of the highest degree.
  void reshape(unsigned tree, const std::vector<double> &coordinates) {
    bend(tree, highest_degree, coordinates);
  }

  std::map<int, Tags> region_tags() const;
  std::map<int, Tags> boundary_tags(const std::map<std::string, unsigned> &generator_names) const;

  const unsigned dim;
  const std::size_t n_trees;

private:
  /// What is added to the triangulation's shape of a tree.
  struct Bend {
    unsigned degree;
    std::vector<double> shifts;
  };

  void bend(unsigned tree, unsigned degree, std::vector<double> coordinates);

  const Triangulation &triangulation;
  std::optional<ImportedMesh> imported;
  std::map<unsigned, Bend> bends;
};

} // namespace convecta::internal
