// The integral of  e . stress n  over a boundary, for a unit vector e.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class ReactionForce : public Postprocessor {
public:
  explicit ReactionForce(PostprocessorSetup &setup)
      : d(setup.field<Vector>("displacement")), boundary(setup.boundary()),
        e(setup.direction("Direction", "The component wanted.")) {}

  Real evaluate(Solution &solution) const override { return solution.flux(boundary, d) * e; }

private:
  Field<Vector> d;
  Domain boundary;
  Coordinates e;
};

CONVECTA_PLUGIN(ReactionForce, "reaction force", "The force of a support or load on a solid.");

} // namespace
} // namespace convecta
