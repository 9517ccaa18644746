// Cells are taken out of the case once the mean of a quantity on them has passed a limit.
#include <convecta/physics.h>
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class ElementDeath : public Physics {
public:
  explicit ElementDeath(Setup &setup)
      : quantity(setup.coefficient("Quantity", "", "Its mean over each cell decides.")),
        above(setup.optional_number("Above", "", "A cell dies above this.")),
        below(setup.optional_number("Below", "", "Or below this.")) {
    setup.require(above.has_value() != below.has_value(), "Quantity",
                  "Give either Above or Below.");
    setup.remove_cells(
        [this](const Point &at) {
          return above ? quantity(at) - *above : below.value_or(0) - quantity(at);
        },
        "Exposed boundary", "The boundary that the bare faces join. It may be a new name.");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

private:
  Coefficient<Scalar> quantity;
  std::optional<double> above, below;
};

CONVECTA_PLUGIN(ElementDeath, "element death",
                "Removes the cells that have burnt, melted or failed.");

class Removed : public Postprocessor {
public:
  explicit Removed(PostprocessorSetup &setup)
      : quantity(setup.coefficient("Expression", "", "An amount per volume.")),
        domain(setup.volume()) {}

  /// The cells that are about to die are still in all other results of this row.
  Real evaluate(Solution &solution) const override {
    std::vector<double> &total = solution.memory();
    total.resize(1);
    const double so_far = total[0];
    if (solution.reported_row() != nullptr)
      total[0] +=
          solution
              .integral(domain, [&](const Point &at) { return at.is_dying() ? quantity(at) : 0; })
              .value();
    return so_far;
  }

private:
  Coefficient<Scalar> quantity;
  Domain domain;
};

CONVECTA_PLUGIN(Removed, "removed", "The integral of what the dead cells held when they died.");

} // namespace
} // namespace convecta
