// The unknowns of all fields on one mesh. Each field has its own scalar space. Within a rank's run
// of the global numbering the fields follow each other, and a node's components are neighbours.
#pragma once

#include "fe/distant_nodes.h"
#include "fe/face_neighbours.h"
#include "mesh/mesh.h"

#include <boost/range/iterator_range_core.hpp>

namespace convecta::internal {

inline Values difference(Values a, const Values &b) {
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] -= b[i];
  return a;
}

/// A flag for each field.
using FieldSet = std::vector<char>;

/// The coefficients of a modal basis count as nodes too. A global unknown is one modal function of
/// degree 0 that all its cells share.
struct Space {
  unsigned n_components = 0;
  FieldOptions options;
  bool is_modal = false, is_global = false, is_tensor = false, is_cut = false;
  bool jumps_between_materials = false; ///< Then it is cut, and has no terms on the cuts.
  std::vector<unsigned> sides;          ///< If it is cut; see sides_of().
  std::vector<unsigned> degrees;        ///< For each cell; 0 where the field does not live.

  bool is_continuous() const { return !is_global && options.element == Element::continuous; }
  bool has_edges() const { return options.element == Element::edge; }

  /// The unknowns that share one number of NodeNumbers.
  unsigned group_size() const { return has_edges() ? 1 : n_components; }

  bool lives_on(unsigned cell) const { return n_nodes(cell) > 0; }
  Basis basis(unsigned cell) const { return {degrees[cell], is_modal}; }

  /// The local index of component 0 at each node of a cell.
  const unsigned *nodes(unsigned cell) const { return first_components.data() + starts[cell]; }
  unsigned n_nodes(unsigned cell) const { return starts[cell + 1] - starts[cell]; }

  boost::iterator_range<const ExtraNode *> extras_on(unsigned cell) const;

  std::size_t first_owned = 0, n_owned = 0; ///< The run of local unknowns that this rank owns.
  std::vector<std::size_t> starts;
  std::vector<unsigned> first_components;
  std::vector<unsigned> outside_nodes; ///< The same for the Traces.
  /// Their numbers are local indices too.
  std::vector<ExtraNode> extras;

  /// For each cell, the unknowns of an edge element, with their signs.
  std::vector<Combination> edges;
};

class Discretization {
public:
  /// Collective. It keeps nothing of the model, and so serves for all values of the constants.
  Discretization(const Mesh &distributed_mesh, const PluginSet &plugins, unsigned extra_degree = 0);

  /// The coarse level of a multigrid: on the same cells, some fields as continuous ones of degree
  /// 1, and none of the others. Collective.
  Discretization(const Discretization &fine, const PluginSet &plugins, const FieldSet &fields);

  const Layout &layout() const { return *unknown_layout; }

  /// From one value for each field.
  Values per_unknown(const std::vector<double> &values) const;

  /// The number of unknowns after these changes to the cells. Collective.
  std::size_t unknowns_after(const std::vector<Change> &changes) const;

  /// Visits the first components that a cell's values depend on, some of them several times.
  template <class Visit>
  void for_each_master(const Space &space, unsigned cell, const Visit &visit) const {
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      for_each_master_of(space.nodes(cell)[i], visit);
  }

  template <class Visit> void for_each_master_of(unsigned node, const Visit &visit) const {
    if (node < layout().n_shared())
      visit(node);
    else
      for (const Term &term : layout().derived[node - layout().n_shared()])
        visit(term.master);
  }

  template <class Visit> void for_each_unknown(unsigned cell, const Visit &visit) const {
    for (const Space &space : spaces)
      if (space.has_edges())
        for (const Term &edge : space.edges[cell])
          visit(edge.master);
      else
        for_each_master(space, cell, [&](unsigned first) {
          for (unsigned c = 0; c < space.n_components; ++c)
            visit(first + c);
        });
  }

  /// No other Discretization of this process has it, even one that is gone.
  const std::size_t serial_number = n_made++;

  LocalMesh mesh;
  std::vector<Space> spaces; ///< For each field.

  /// For each cell; empty unless a plugin has terms between cells.
  std::vector<std::vector<FaceNeighbour>> face_neighbours;

  DistantNodes distant_nodes;

  /// For each local unknown.
  std::vector<unsigned short> field_of, component_of;

private:
  void number_unknowns(std::vector<NodeNumbers> &nodes);
  void take_nodes(unsigned field, NodeNumbers &nodes);

  inline static std::size_t n_made = 0;

  std::unique_ptr<Layout> unknown_layout;
  std::optional<PatchRules> patch_rules;
};

} // namespace convecta::internal
