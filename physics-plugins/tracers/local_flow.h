// The cells of this rank that have a velocity, and the search for the one that holds a place.
#pragma once

#include "cell_flow.h"

#include <convecta/carrier.h>
#include <convecta/postprocessor.h>

namespace convecta {

/// What is read from a solution.
struct FlowSource {
  explicit FlowSource(Setup &setup);

  CellFlow::Sample sample(const Point &at) const;

  Field<Vector> u, displacement;
  Carrier carrier;
  unsigned dim;
  std::vector<Coefficient<Scalar>> quantities;
};

class LocalFlow {
public:
  using FaceKind = SolutionCells::FaceKind;

  /// For a step that ends with the solution, and is zero in a steady case. Collective.
  LocalFlow(const FlowSource &source, SolutionCells &solution, double step);
  ~LocalFlow();

  struct Location {
    std::size_t cell;
    Triple point;
    /// The worst cosine with which a particle there enters through the inner faces that it touches.
    double inwardness;
  };

  /// The best that a particle at a place could go on in, across a periodic pair too. `left` is a
  /// cell that it has just left, if that is below size(). The slack is in cells.
  std::optional<Location> find(const Triple &place, double time, std::size_t left,
                               double slack) const;

  /// The same for one cell.
  std::optional<Location> find_in(std::size_t cell, const Triple &place, double time,
                                  double slack) const;

  std::size_t size() const { return cells.size(); }

  unsigned dim;
  std::vector<CellFlow> cells;
  std::vector<std::array<FaceKind, 6>> faces;

  // Of all ranks.
  Triple low = {}, high = {};
  double diameter = 0, top_speed = 0;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
  std::vector<Triple> shifts = {Triple{}};
};

} // namespace convecta
