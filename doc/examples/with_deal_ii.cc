// Three plugins that work with deal.II's own classes, for a plane case.
#include <convecta/advanced/deal_ii_view.h>
#include <convecta/advanced/indicator.h>
#include <convecta/advanced/mesh_generator.h>

#include <deal.II/base/function.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

using namespace convecta;

/// A quarter of the ring between two radii. deal.II's manifold keeps its arcs round.
class QuarterRing : public MeshGenerator {
public:
  explicit QuarterRing(Setup &setup)
      : inner(setup.number("Inner radius", "m", "That of the hole.", required, positive)),
        outer(setup.number("Outer radius", "m", "That of the rim.", required, positive)) {
    if (setup.dimension() != 2)
      setup.reject("Generator", "This mesh is plane.");
  }

  void generate(dealii::Triangulation<2> &triangulation) const override {
    dealii::GridGenerator::quarter_hyper_shell(triangulation, {}, inner, outer, 3, true);
  }
  void generate(dealii::Triangulation<3> & /*triangulation*/) const override {}

  std::map<std::string, unsigned> boundary_names() const override {
    return {{"hole", 0}, {"rim", 1}};
  }

private:
  double inner, outer;
};

CONVECTA_PLUGIN(QuarterRing, "quarter ring", "A quarter of an annulus.");

/// The L2 distance of a scalar field from log(r).
class DistanceFromLog : public Postprocessor {
public:
  explicit DistanceFromLog(PostprocessorSetup &setup)
      : components(setup.chosen_field("Field", "A scalar.")) {}

  Real evaluate(Solution &solution) const override {
    using namespace dealii::VectorTools;
    const DealIIView<2> view(solution.cells(), components);
    const dealii::ScalarFunctionFromFunctionObject<2> exact(
        [](const dealii::Point<2> &x) { return std::log(x.norm()); });
    dealii::Vector<double> errors;
    integrate_difference(view.mapping, view.dof_handler, view.solution, exact, errors,
                         view.gauss(3), L2_norm);
    return compute_global_error(view.triangulation, errors, L2_norm);
  }

private:
  std::vector<Component> components;
};

CONVECTA_PLUGIN(DistanceFromLog, "distance from log", "The L2 norm of a field less log(r).");

class LibraryKelly : public Indicator {
public:
  explicit LibraryKelly(IndicatorSetup &setup)
      : components(setup.chosen_field("Field", "The one whose kinks count.")) {}

  PerCell evaluate(Survey &survey) const override {
    const DealIIView<2> view(survey.cells(), components);
    dealii::Vector<float> estimates;
    dealii::KellyErrorEstimator<2>::estimate(view.mapping[0], view.dof_handler, view.gauss<1>(1),
                                             {}, view.solution, estimates);
    return view.per_cell(estimates);
  }

private:
  std::vector<Component> components;
};

CONVECTA_PLUGIN(LibraryKelly, "library kelly", "The jumps of the gradient, as deal.II finds them.");
