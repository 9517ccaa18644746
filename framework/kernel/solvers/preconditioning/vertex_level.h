// The coarse level of a coupled preconditioner: fields of degree 1 on the cells of the fine one.
// It needs no coarser mesh, so it serves for a mesh from a file as for an hp mesh.
#pragma once

#include "fe/constraints.h"
#include "fe/discretization.h"

namespace convecta::internal {

/// All members but `weights` are collective.
class VertexLevel {
public:
  VertexLevel(const Discretization &fine, const PluginSet &plugins, const FieldSet &fields);

  /// Gives each vertex the constraints that the fine level has there, for a change.
  void follow(const Constraints &fine_constraints);

  /// For each function of a fine basis, its coefficient in the function of each vertex.
  const std::vector<Combination> &weights(Basis basis, bool is_global) const;

  /// These read and write the unknowns that this rank owns, whether they are free or not.
  Values restricted(const Values &residual) const;
  void add_prolonged(Values coarse_change, Values &change) const;

  /// The free unknown that has most part in a fine one of this rank, if any has.
  std::optional<unsigned> nearest(unsigned fine_unknown) const;

  const Discretization discretization;
  Constraints constraints;
  std::vector<Place> places; ///< For the first component of each node that this rank owns.

private:
  struct Link {
    unsigned fine, coarse; ///< First components.
    double weight;
  };

  void link_cell(unsigned field, unsigned cell, std::vector<char> &is_linked);

  const Discretization &fine;
  std::vector<std::vector<Link>> links;                  ///< For each field.
  std::vector<std::pair<unsigned, unsigned>> coincident; ///< Coarse and fine nodes.
  mutable std::map<unsigned, std::vector<Combination>> all_weights;
};

} // namespace convecta::internal
