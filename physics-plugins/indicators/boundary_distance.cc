// eta = h / (d + w),  for a cell of size h whose centre is at the distance d from a boundary.
#include <convecta/advanced/indicator.h>

namespace convecta {
namespace {

class BoundaryDistance : public Indicator {
public:
  explicit BoundaryDistance(IndicatorSetup &setup)
      : boundary(setup.boundary()),
        w(setup.number("Width", "m", "Within this distance, cells get the same size.", required,
                       positive)) {}

  PerCell evaluate(Survey &survey) const override {
    const PerCell h = survey.maxima({}, [](const Point &at) { return Real(at.cell_size()); });
    return h / (survey.distances(boundary) + w);
  }

private:
  Domain boundary;
  double w;
};

CONVECTA_PLUGIN(BoundaryDistance, "boundary distance",
                "Cells that grow with their distance from a boundary.");

} // namespace
} // namespace convecta
