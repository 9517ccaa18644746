// The distance of a field from a known solution, with e = field - exact:
//   L2: integral(e^2)^(1/2),   H1 seminorm: integral(grad e^2)^(1/2),   H1: both,   maximum: max
//   |e|.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class ErrorNorm : public Postprocessor {
public:
  explicit ErrorNorm(PostprocessorSetup &setup)
      : components(setup.chosen_field("Field", "The field to compare.")), dim(setup.dimension()),
        norm(setup.choice("Norm", "The norm.", {"L2", "H1", "H1 seminorm", "maximum"})),
        exact(setup.coefficients("Exact", "", "One value for each component.", components.size(),
                                 "")),
        exact_gradient(setup.coefficients("Exact gradient", "",
                                          "For one component after the other.",
                                          components.size() * dim, "")),
        removes_mean(
            setup.flag("Remove mean", "Compare up to a constant, as for a pressure.", false)),
        domain(setup.volume_or_boundary()) {
    if (uses_values() && exact.empty())
      setup.reject("Exact", "The " + norm + " norm needs the entry Exact.");
    if (uses_gradients() && exact_gradient.empty())
      setup.reject("Exact gradient", "The " + norm + " norm needs the entry Exact gradient.");
  }

  Real evaluate(Solution &solution) const override {
    std::vector<Real> means(components.size());
    for (std::size_t c = 0; removes_mean && uses_values() && c < components.size(); ++c)
      means[c] = solution.mean(domain, [&](const Point &at) { return error(at, c); });

    const auto square = [&, values = uses_values(), gradients = uses_gradients()](const Point &at) {
      Real sum = 0;
      for (std::size_t c = 0; c < components.size(); ++c) {
        if (values)
          sum += pow(error(at, c) - means[c], 2);
        for (unsigned j = 0; gradients && j < dim; ++j)
          sum += pow(at.gradient(components[c])[j] - exact_gradient[c * dim + j](at), 2);
      }
      return sum;
    };
    return sqrt(norm == "maximum" ? solution.maximum(domain, square)
                                  : solution.integral(domain, square));
  }

private:
  bool uses_values() const { return norm != "H1 seminorm"; }
  bool uses_gradients() const { return norm == "H1" || norm == "H1 seminorm"; }
  Real error(const Point &at, std::size_t c) const {
    return at.value(components[c]) - exact[c](at);
  }

  std::vector<Component> components;
  unsigned dim;
  std::string norm;
  std::vector<Coefficient<Scalar>> exact, exact_gradient;
  bool removes_mean;
  Domain domain;
};

CONVECTA_PLUGIN(ErrorNorm, "error norm", "The distance of a field from a known solution.");

} // namespace
} // namespace convecta
