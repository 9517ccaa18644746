// Kelly's estimate of the error in each field's gradient, from the jumps across faces:
//   eta^2 = integral( h [grad u]^2 + h^3 [laplacian u]^2 / (p (p + 1))^2 ) / (8 (2 p + 1)),
// with the cell's width h across the face. At even degrees p the leading error has no jump in its
// gradient, hence the second term. The factors make both asymptotically exact in one dimension.
// Each field is divided by the norm of its gradient, so that units do not matter.
#include <convecta/advanced/indicator.h>

namespace convecta {
namespace {

Real width(const Point &at) { return 1 / sqrt(at.normal() * at.cell_metric() * at.normal()); }

Real gradient_weight(const Point &at) { return width(at) / (8.0 * (2 * at.degree() + 1)); }

Real laplacian_weight(const Point &at) {
  return gradient_weight(at) * pow(width(at) / (1.0 * at.degree() * (at.degree() + 1)), 2);
}

class Kelly : public Indicator {
public:
  explicit Kelly(IndicatorSetup &setup)
      : fields(setup.chosen_fields("Fields", "By default, all that evolve.")),
        dim(setup.dimension()), domain(setup.volume()) {}

  PerCell evaluate(Survey &survey) const override {
    PerCell squares = survey.maxima(domain, [](const Point & /*at*/) { return Real(0); });
    for (const std::vector<Component> &field : fields) {
      const double noise = survey.negligible_slope(field[0]);
      const double size = survey.sum(survey.integrals(domain, [&](const Point &at) {
        Real sum = noise * noise;
        for (const Component c : field)
          sum += at.gradient(c) * at.gradient(c);
        return sum;
      }));
      if (size > 0)
        squares += survey.squared_jumps(domain, jumps_of(field)) / size;
    }
    return std::sqrt(squares);
  }

private:
  std::vector<Survey::Jump> jumps_of(const std::vector<Component> &field) const {
    std::vector<Survey::Jump> jumps;
    for (const Component c : field) {
      jumps.push_back({[c](const Point &at) { return at.laplacian(c); }, laplacian_weight});
      for (unsigned j = 0; j < dim; ++j)
        jumps.push_back({[c, j](const Point &at) { return at.gradient(c)[j]; }, gradient_weight});
    }
    return jumps;
  }

  std::vector<std::vector<Component>> fields;
  unsigned dim;
  Domain domain;
};

CONVECTA_PLUGIN(Kelly, "kelly",
                "The relative error in the gradients, from their jumps between cells.");

} // namespace
} // namespace convecta
