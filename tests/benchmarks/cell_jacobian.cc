// Times the cell Jacobians of the heated cavity against a loop in the style of deal.II's step-57.
// Usage: cell_jacobian heated-cavity.prm DEGREE REFINEMENTS. Prints both times in seconds.
#include "app/case.h"
#include "plugins/registry.h"
#include "runtime/session.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <iostream>

namespace {

using namespace dealii;
namespace kernel = convecta::internal;

constexpr double prandtl = 0.71, rayleigh = 1e6;

/// Each loop returns the sum of the squares of all entries if asked to, to show that both agree.
using Loop = std::function<double(bool)>;

double state(unsigned component, double x, double y) {
  return std::sin(x * (component + 1) + 2 * y);
}

double seconds(const Loop &loop) {
  const kernel::Log clock;
  loop(false);
  return clock.seconds();
}

class Tutorial {
public:
  Tutorial(unsigned degree, unsigned refinements)
      : element(FE_Q<2>(degree), 2, FE_Q<2>(degree - 1), 1, FE_Q<2>(degree), 1), handler(mesh) {
    GridGenerator::hyper_cube(mesh);
    mesh.refine_global(3 + refinements);
    GridTools::transform(
        [](const Point<2> &p) {
          return Point<2>((1 - std::cos(M_PI * p[0])) / 2, (1 - std::cos(M_PI * p[1])) / 2);
        },
        mesh);
    handler.distribute_dofs(element);
    solution.reinit(handler.n_dofs());
    std::vector<std::function<double(const Point<2> &)>> components;
    for (unsigned c = 0; c < 4; ++c)
      components.emplace_back([c](const Point<2> &p) { return state(c, p[0], p[1]); });
    VectorTools::interpolate(handler, FunctionFromFunctionObjects<2>(components), solution);
  }

  double loop(bool with_sum) const {
    const QGauss<2> rule(element.degree + 1);
    FEValues<2> fe(element, rule, update_values | update_gradients | update_JxW_values);
    const FEValuesExtractors::Vector velocity(0);
    const FEValuesExtractors::Scalar pressure(2), temperature(3);
    const unsigned n = element.n_dofs_per_cell();
    FullMatrix<double> matrix(n, n);
    std::vector<Tensor<1, 2>> u(rule.size()), grad_T(rule.size()), v(n), grad_s(n);
    std::vector<Tensor<2, 2>> grad_u(rule.size()), grad_v(n);
    std::vector<SymmetricTensor<2, 2>> strain_v(n);
    std::vector<double> div_v(n), r(n), s(n);
    double sum = 0;
    for (const auto &cell : handler.active_cell_iterators()) {
      fe.reinit(cell);
      matrix = 0;
      fe[velocity].get_function_values(solution, u);
      fe[velocity].get_function_gradients(solution, grad_u);
      fe[temperature].get_function_gradients(solution, grad_T);
      for (unsigned q = 0; q < rule.size(); ++q) {
        for (unsigned k = 0; k < n; ++k) {
          v[k] = fe[velocity].value(k, q);
          grad_v[k] = fe[velocity].gradient(k, q);
          strain_v[k] = fe[velocity].symmetric_gradient(k, q);
          div_v[k] = fe[velocity].divergence(k, q);
          r[k] = fe[pressure].value(k, q);
          s[k] = fe[temperature].value(k, q);
          grad_s[k] = fe[temperature].gradient(k, q);
        }
        for (unsigned i = 0; i < n; ++i)
          for (unsigned j = 0; j < n; ++j)
            matrix(i, j) += (2 * prandtl * (strain_v[i] * strain_v[j]) +
                             v[i] * (grad_u[q] * v[j] + grad_v[j] * u[q]) - div_v[i] * r[j] -
                             r[i] * div_v[j] - rayleigh * prandtl * v[i][1] * s[j] +
                             s[i] * (u[q] * grad_s[j] + v[j] * grad_T[q]) + grad_s[i] * grad_s[j]) *
                            fe.JxW(q);
      }
      sum += with_sum ? std::pow(matrix.frobenius_norm(), 2) : matrix(0, 0);
    }
    return sum;
  }

private:
  Triangulation<2> mesh;
  FESystem<2> element;
  DoFHandler<2> handler;
  Vector<double> solution;
};

convecta::Values interpolated_state(const kernel::Discretization &discretization) {
  const kernel::LocalMesh &mesh = discretization.mesh;
  convecta::Values x(discretization.layout().size());
  kernel::CellMap map;
  unsigned first = 0;
  for (const kernel::Space &space : discretization.spaces) {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      const auto &points = map.map(mesh.shape(cell), mesh.rules.nodes(space.degrees[cell]));
      for (unsigned i = 0; i < points.size(); ++i)
        for (unsigned c = 0; c < space.n_components; ++c)
          x[space.nodes(cell)[i] + c] =
              state(first + c, points[i].position[0], points[i].position[1]);
    }
    first += space.n_components;
  }
  return x;
}

double kernel_loop(const kernel::System &system, const convecta::Values &x, bool with_sum) {
  kernel::CellAssembler cell = system.cell_assembler();
  double sum = 0;
  for (unsigned index = 0; index < system.discretization.mesh.cells.size(); ++index) {
    cell.begin(index, x, true);
    cell.integrate_physics();
    for (std::size_t k = 0; k < (with_sum ? cell.jacobian.size() : 1); ++k)
      sum += cell.jacobian[k] * cell.jacobian[k];
  }
  return sum;
}

} // namespace

int main(int argc, char **argv) try {
  const kernel::Session session(argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  kernel::load_built_in_plugins();
  kernel::Case problem(
      kernel::CommandLine({arguments.at(0), "--set", "Discretization/Degree=" + arguments.at(1),
                           "--set", "Mesh/Global refinements=" + arguments.at(2), "--set",
                           "Physics/Heat transfer/Form=advective"}));
  while (problem.mesh->refinements_to_come() > 0)
    problem.mesh->refine();
  const kernel::Discretization discretization(*problem.mesh, *problem.plugins(rayleigh));
  const kernel::System system(discretization, problem.plugins(rayleigh));
  const convecta::Values x = interpolated_state(discretization);
  const Tutorial tutorial(std::stoi(arguments[1]), std::stoi(arguments[2]));

  const Loop ours = [&](bool with_sum) { return kernel_loop(system, x, with_sum); };
  const Loop theirs = [&](bool with_sum) { return tutorial.loop(with_sum); };
  if (const double difference = ours(true) / theirs(true) - 1; !(std::abs(difference) < 1e-10))
    throw std::runtime_error("The matrices differ by " + std::to_string(difference));
  double our_best = HUGE_VAL, their_best = HUGE_VAL;
  for (unsigned round = 0; round < 5; ++round) {
    our_best = std::min(our_best, seconds(ours));
    their_best = std::min(their_best, seconds(theirs));
  }
  std::cout << our_best << ' ' << their_best << '\n';
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
