// A linear equation between the values of fields at some points:  sum( w_i f_i(x_i) ) = value.
#include <convecta/physics.h>

namespace convecta {
namespace {

class LinearConstraint : public Physics {
public:
  explicit LinearConstraint(Setup &setup) {
    const std::vector<Component> components = setup.chosen_components(
        "Components",
        "Such as temperature or displacement_x: one for all points, or one for each.");
    const std::vector<double> weights = setup.numbers("Weights", "", "One for each point.");
    const std::vector<double> places = setup.numbers("Points", "m", "As x, y; x, y; and so on.");
    const std::size_t dim = setup.dimension();
    setup.require(places.size() == dim * weights.size(), "Points", "Give one for each weight.");
    setup.require(components.size() == 1 || components.size() == weights.size(), "Components",
                  "Give one, or one for each weight.");
    std::vector<Setup::PointTerm> terms;
    for (std::size_t k = 0; k < weights.size() && !setup.is_described(); ++k) {
      terms.push_back({components[k % components.size()], {}, weights[k]});
      for (unsigned d = 0; d < dim; ++d)
        terms.back().place[d] = places[k * dim + d];
    }
    setup.constrain_points(terms, "Value", "That of the weighted sum. It may follow the time.");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}
};

CONVECTA_PLUGIN(LinearConstraint, "linear constraint",
                "Holds a weighted sum of the values of fields at some points.");

} // namespace
} // namespace convecta
