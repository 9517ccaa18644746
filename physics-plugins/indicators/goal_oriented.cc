// eta^2 = the cell's share in the relative error of the goal, which the kernel finds by the
// adjoint.
#include <convecta/advanced/indicator.h>

namespace convecta {
namespace {

class GoalOriented : public Indicator {
public:
  explicit GoalOriented(IndicatorSetup & /*setup*/) {}

  PerCell evaluate(Survey &survey) const override { return std::sqrt(survey.goal_errors()); }
};

CONVECTA_PLUGIN(GoalOriented, "goal oriented", "The residual, weighted by its effect on the Goal.");

} // namespace
} // namespace convecta
