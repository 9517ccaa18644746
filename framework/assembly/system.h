// The discrete equations F(x) = 0 of a Model on a Discretization.
#pragma once

#include "assembly/cell_assembler.h"
#include "assembly/sparse_matrix.h"
#include "discretization/boundary_values.h"

namespace convecta::internal {

/// The equation of a constrained unknown is added to those of its masters. Its own row and column
/// are zero. All members are collective, except add_face_terms().
class System {
public:
  enum class Method { newton, picard };

  struct Linearization {
    /// F(x) + J g, where the change g gives x its boundary values.
    Values residual;

    /// |J| |x + g| over the constrained columns: how strongly the boundary drives each equation.
    Values boundary_drive;
  };

  System(const Discretization &discretization, std::unique_ptr<const Model> model);

  Values residual(const Values &x) const;
  Linearization linearize(const Values &x, Method method, SparseMatrix &jacobian) const;

  Values initial_state() const;

  /// Adds the terms of all conditions on a face to the cell that the assembler has begun.
  void add_face_terms(CellAssembler &assembler, unsigned face) const;

  const Discretization &discretization;
  const std::unique_ptr<const Model> model;
  const Sites sites;
  const std::vector<Prescription> prescriptions;
  const Constraints constraints;
  const std::vector<double> typical;

  /// For each face.
  std::vector<std::vector<const Instance<BoundaryCondition> *>> conditions;

private:
  void for_each_cell(const Values &x, bool with_jacobian,
                     const std::function<void(const CellAssembler &)> &take) const;
};

} // namespace convecta::internal
