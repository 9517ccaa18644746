// Integrals, maxima, point values and fluxes of a solution.
#pragma once

#include "assembly/boundary_flux.h"
#include "results/selected_cells.h"

namespace convecta::internal {

/// One pass of differentiating a result through the answers that it asks for. The first passes seed
/// the answers, eight at a time, to find their weights in the result. The last adds up their
/// derivatives with these weights.
struct Differentiation {
  std::size_t first_seeded = 0, n_answers = 0;
  std::vector<double> weights;
  std::optional<Sensitivity> sensitivity; ///< In the last pass.
};

/// All members are collective. See Solution for what they return.
class Probe {
public:
  using Quantity = Solution::Quantity;

  Probe(const System &system, const Values &x, Differentiation *differentiation);

  Real integral(const DomainSelection &extent, const Quantity &quantity, bool is_ring = true);
  Real maximum(const DomainSelection &extent, const Quantity &quantity);
  std::vector<Real> at(const DomainSelection &extent, const Place &place,
                       const std::vector<Quantity> &quantities);
  Vector flux(const DomainSelection &extent, unsigned field);

  bool was_inside(const DomainSelection &extent, const Place &place);

private:
  struct Peak {
    double value;
    Piece piece;
    Place reference;
  };

  const SelectedCells &cover(const DomainSelection &extent);
  void move_to(unsigned cell, const Rule &rule);
  /// Sums this rank's part of the next answer over the ranks.
  Real answer(const Real &part);
  /// That of the next answer, or of one further ahead, in the last pass; else 0.
  double weight(std::size_t ahead = 0) const;
  using Weight = std::function<Real(std::size_t)>;
  /// Adds that of the quantity at each present point, times a factor and any weight of the point.
  void add_derivative(const Quantity &quantity, double factor, const Weight &weight_at = nullptr);

  using Samples = std::vector<std::pair<unsigned, Rule>>;
  Samples on_faces(const SelectedCells &selected, const Samples &in_cells) const;
  bool reads_normal(const Samples &faces, const Quantity &quantity);
  Peak highest(const Piece &piece, const Rule &rule, const Quantity &quantity);
  Peak climb(Peak peak, const Quantity &quantity);

  const System &system;
  const LocalMesh &mesh;
  const Values &x;
  const Placement placement;
  CellValues values;
  Differentiation *differentiation;
  std::map<const DomainSelection *, SelectedCells> covers;
};

} // namespace convecta::internal
