// Conditions that hold for all fields.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class Symmetry : public BoundaryCondition {
public:
  explicit Symmetry(BoundarySetup &setup) : vectors(setup.target_all_vectors()) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    for (const Field<Vector> field : vectors)
      prescribed.tangential(field);
  }

private:
  std::vector<Field<Vector>> vectors;
};

CONVECTA_PLUGIN(Symmetry, "symmetry", "A mirror plane: no vector field crosses it, and no flux.");

class Periodic : public BoundaryCondition {
public:
  explicit Periodic(BoundarySetup &setup) { setup.make_periodic(); }
};

CONVECTA_PLUGIN(Periodic, "periodic",
                "Joins two boundaries, of which one is a shifted copy of the other.");

} // namespace
} // namespace convecta
