// The matrix-free Jacobian against the assembled one. test_hp_meshes.py runs these on 1 to 4 ranks.
#include "assembly/matrix_free/matrix_free_jacobian.h"
#include "case_in_memory.h"
#include "random_changes.h"
#include "solvers/discrete_problem.h"
#include "solvers/linear/scales.h"

#include <gtest/gtest.h>

namespace convecta::internal {
namespace {

struct Equations {
  const char *name;
  unsigned dim;
  std::vector<std::string> entries;
};

class ProductOnRandomMesh : public testing::TestWithParam<Equations>, protected CaseInMemory {
protected:
  void SetUp() override {
    const std::string pull = GetParam().dim == 2 ? "velocity_y^2, 1" : "velocity_z^2, 1, pressure";
    read(GetParam().dim,
         {"Physics/Heat transfer/Heat source=temperature^2", "Physics/Viscous heating/Regions=all",
          "Physics/Incompressible flow/Inertia=true", "Materials/all/Conductivity=2 + temperature",
          "Materials/all/Viscosity=1 + shear_rate^2/100", "Materials/all/Density=3 + temperature",
          "Materials/all/Specific heat=2", "Boundary conditions/traction/Boundaries=all",
          "Boundary conditions/traction/Value=" + pull, "Boundary conditions/slip/Boundaries=top",
          "Boundary conditions/temperature/Boundaries=top",
          "Boundary conditions/temperature/Value=x",
          "Boundary conditions/heat flux/Boundaries=bottom",
          "Boundary conditions/heat flux/Value=velocity_x*temperature"});
    read(GetParam().dim, GetParam().entries);
    start_mesh();
    for (unsigned round = 0; round < 2; ++round)
      mesh->change(
          random_changes(DiscreteProblem(*mesh, plugins(), log).discretization->mesh, round));
    discrete.emplace(*mesh, plugins(), log);
    discrete->system->set_ranges(std::vector<double>(discrete->discretization->spaces.size(), 1),
                                 true);
  }

  Values noise(double frequency) const {
    const Layout &layout = discrete->discretization->layout();
    Values x(layout.size());
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      x[i] = std::sin(frequency * layout.global(i) * layout.global(i)) / 10;
    layout.update_ghosts(x);
    return x;
  }

  void expect_equal(const Values &expected, Values found) const {
    const std::vector<double> sizes = field_maxima(*discrete->discretization, expected);
    std::transform(found.begin(), found.end(), expected.begin(), found.begin(), std::minus());
    const std::vector<double> errors = field_maxima(*discrete->discretization, found);
    for (std::size_t f = 0; f < sizes.size(); ++f)
      EXPECT_LE(errors[f], 1e-10 * sizes[f]) << discrete->system->plugins->fields[f].name;
    EXPECT_GT(sizes[0], 0);
  }

  Log log{false};
  std::optional<DiscreteProblem> discrete;
};

TEST_P(ProductOnRandomMesh, IsThatOfTheMatrix) {
  const System &system = *discrete->system;
  const FieldSet all(system.plugins->fields.size(), 1);
  SparseMatrix matrix(system.discretization, all);
  MatrixFreeJacobian jacobian(system.discretization, all);
  for (const System::Method method : {System::Method::newton, System::Method::picard}) {
    const Values state = noise(method == System::Method::newton ? 1.7 : 0.3);
    expect_equal(system.linearize(state, method, matrix, nullptr).residual,
                 jacobian.linearize(system, state, method, nullptr).residual);
    Values x = noise(2.9), y;
    jacobian.multiply(x, y, all, all);
    expect_equal(matrix.times(x), y);
  }
}

const std::vector<Equations> all_equations = {
    {"Stabilized",
     2,
     {"Mesh/Cells=3, 2", "Mesh/Transform=x + y*y/3, y + x*x/5", "Physics/Heat transfer/SUPG=true",
      "Physics/Incompressible flow/SUPG=true"}},
    {"Penalty",
     2,
     {"Mesh/Cells=2, 2", "Physics/Incompressible flow/Pressure=reduced penalty",
      "Boundary conditions/periodic/Boundaries=left, right"}},
    {"Polymer",
     2,
     {"Mesh/Cells=2, 2", "Mesh/Transform=x + x*y/3, y", "Physics/Viscoelasticity/Regions=all",
      "Materials/all/Polymer/Model=giesekus", "Materials/all/Polymer/Viscosity=1",
      "Materials/all/Polymer/Relaxation time=0.3", "Materials/all/Polymer/Mobility=0.1",
      "Boundary conditions/developed inflow/Boundaries=left",
      "Boundary conditions/developed inflow/Flow rate=1"}},
    {"Conjugate",
     3,
     {"Mesh/Cells=2, 2, 1", "Mesh/Transform=x + z*z/5, y + x*z/5, z",
      "Mesh/Regions/fluid=x < 0.5 || y > 0.5", "Physics/Incompressible flow/Regions=fluid",
      "Physics/Viscous heating/Regions=fluid", "Physics/Incompressible flow/Pressure=discontinuous",
      "Physics/Heat transfer/SUPG=true", "Boundary conditions/heat flux/Value=temperature^2"}}};

INSTANTIATE_TEST_SUITE_P(Kinds, ProductOnRandomMesh, testing::ValuesIn(all_equations),
                         [](const auto &info) { return info.param.name; });

} // namespace
} // namespace convecta::internal
