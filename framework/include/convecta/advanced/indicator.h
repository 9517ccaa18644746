// The plugin kind that says where a mesh is too coarse.
#pragma once

#include <convecta/postprocessor.h>

#include <valarray>

namespace convecta {

class IndicatorSetup : public PostprocessorSetup {
public:
  using PostprocessorSetup::PostprocessorSetup;

  /// The components of each field that the user lists; by default, of each field that evolves.
  std::vector<std::vector<Component>> chosen_fields(Text name, Text help);
};

/// One number for each cell of this rank.
using PerCell = std::valarray<double>;

/// A solution, by the questions that have an answer for each cell. That is 0 outside the domain.
/// Point::laplacian is always available here.
class Survey {
public:
  using Quantity = Solution::Quantity;

  virtual ~Survey() = default;

  virtual PerCell integrals(Domain domain, const Quantity &quantity) = 0;
  virtual PerCell maxima(Domain domain, const Quantity &quantity) = 0;

  struct Jump {
    Quantity quantity, weight;
  };
  /// The sum of the integrals of  weight [quantity]^2  over a cell's faces. Faces between regions
  /// and on the boundary do not count.
  virtual PerCell squared_jumps(Domain domain, const std::vector<Jump> &jumps) = 0;

  /// From the centre of each cell to a boundary.
  virtual PerCell distances(Domain boundary) = 0;
  /// The size of each cell's share in the error of Adaptivity/Goal, relative to that goal.
  virtual PerCell goal_errors() = 0;

  /// See advanced/solution_cells.h and advanced/deal_ii_view.h.
  virtual SolutionCells &cells() { throw std::logic_error("This Survey has no cells."); }

  /// Over all ranks.
  virtual double sum(const PerCell &values) = 0;
  /// A gradient of a field that is too small to tell from round-off.
  virtual double negligible_slope(Component component) = 0;
};

class Indicator : public Plugin {
public:
  static constexpr const char *kind = "refinement indicator";
  using Input = IndicatorSetup;

  /// Numbers without a unit, whose squares add up to the square of a relative error. Runs on all
  /// ranks, which must ask the same questions in the same order.
  virtual PerCell evaluate(Survey &survey) const = 0;
};

} // namespace convecta
