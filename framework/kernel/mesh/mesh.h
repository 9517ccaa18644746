// The distributed mesh: its cells, their degrees, shapes and names.
//
// The cells after the Global refinements are the base cells. They settle the regions, the
// boundaries and the shape of the domain. Adaptivity only divides them, so it does not change the
// problem.
#pragma once

#include "mesh/base_geometry.h"
#include "mesh/local_mesh.h"
#include "mesh/mesh_file.h"
#include "mesh/remade_mesh.h"
#include "mesh/transform.h"
#include "plugins/plugin_set.h"

namespace convecta::internal {

/// What is to become of a cell.
struct Change {
  int step; ///< 1 halves it, and -1 merges it with its siblings.
  unsigned degree;
};

/// The cells that a cell turns into. A merged one is reported by its first child.
std::vector<Leaf> successors(unsigned dim, const Leaf &leaf, const Change &change);

/// All members but the plain accessors are collective.
class Mesh {
public:
  /// Builds the coarse mesh from the section Mesh. `context` has no plugins or labels yet.
  Mesh(Reader reader, PluginSet &context);

  /// One in place of another, with its names and its fingerprint. These are its base cells.
  Mesh(const Mesh &before, RemadeMesh cells);

  LabelNames label_names() const { return {regions->names, boundaries->names}; }
  std::size_t n_cells() const { return triangulation->n_cells(); }
  const std::vector<Leaf> &leaves() const { return own_leaves; }
  const Forest &forest() const { return *trees; }
  /// How often refine() is still to be called to reach the base cells.
  unsigned refinements_to_come() const { return base_level - uniform_level; }

  /// Makes the two boundaries of each periodic condition neighbours.
  void join_periodic_boundaries(const PluginSet &plugins);
  /// Halves all cells.
  void refine();
  /// Takes one change for each leaf, as Triangulation::change demands them, and balances the ranks.
  void change(const std::vector<Change> &changes);

  /// Numbers that differ for other base cells, by more than round-off relative to each number.
  std::vector<double> fingerprint() const;

  /// With all degrees raised by `extra_degree`.
  LocalMesh snapshot(unsigned extra_degree = 0) const;

  unsigned base_level;
  std::optional<RemadeMesh> remade;
  /// The base cells that have died, each with the label of the faces that it leaves bare. All ranks
  /// have all of them.
  std::map<Key, unsigned> dead_cells;
  /// What was done to the mesh of a file, and what may be wrong with it.
  std::vector<std::string> notes, warnings;

private:
  struct BaseCell {
    CellId id;
    unsigned zone;
    std::vector<Face> faces;
    unsigned degree;
    std::vector<double> coordinates;
  };

  std::optional<ImportedMesh> import(const std::string &path, const MeshReader *format,
                                     double scale, const Reader &reader);
  void plant_trees();
  void require_room(Reader &reader) const;
  void keep_simplices(Parameters &in, const std::optional<ImportedMesh> &imported, bool is_curved);
  BaseCell base_cell(const CellId &id, LocalMesh &mesh) const;
  LabelSet face_labels(const RawCell &raw, unsigned number, bool is_inner) const;
  void add_cell(const Leaf &leaf, const BaseCell &base, LocalMesh &mesh) const;

  ProblemSettings settings;
  Transform transform;
  std::unique_ptr<Triangulation> triangulation;
  std::optional<BaseGeometry> geometry;
  std::optional<Forest> trees;
  std::optional<Labelling> regions, boundaries;
  std::vector<Selection> periodic_boundaries;
  std::vector<ElementPiece> simplices; ///< For each tree, if they are native.
  std::vector<Leaf> own_leaves;
  unsigned uniform_level = 0;
  std::vector<double> first_fingerprint; ///< Empty unless it is remade.
};

} // namespace convecta::internal
