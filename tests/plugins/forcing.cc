// Subtracts given expressions from f0 and f1 of any field. If those are the f0 and f1 of a known
// solution, its residual vanishes at each point, whatever the quadrature.
#include <convecta/physics.h>

namespace convecta {
namespace {

class Forcing : public Physics {
public:
  explicit Forcing(Setup &setup)
      : components(setup.chosen_field("Field", "The field whose equation is forced.")),
        dim(setup.dimension()),
        f0(setup.coefficients("f0", "", "One for each component.", components.size())),
        f1(setup.coefficients("f1", "", "For one component after the other.",
                              components.size() * dim)) {}

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  /// This comes last, so plugins that read the summed terms do not take it for a stress or flux.
  void stabilize(const Point &at, Residual &r) const override {
    for (std::size_t c = 0; c < components.size(); ++c)
      components[c].visit([&](auto field) {
        entry(r.value(field), components[c].index) -= f0[c](at);
        for (unsigned j = 0; j < dim; ++j)
          gradient_of_entry(r.gradient(field), components[c].index)[j] -= f1[c * dim + j](at);
      });
  }

private:
  std::vector<Component> components;
  unsigned dim;
  std::vector<Coefficient<Scalar>> f0, f1;
};

CONVECTA_PLUGIN(Forcing, "forcing", "The source of a manufactured solution, for any field.");

} // namespace
} // namespace convecta
