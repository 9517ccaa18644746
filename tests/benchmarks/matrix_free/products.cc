// Times the matrix-free product with a case's Jacobian, the assembled one, and a plain read of
// memory. Usage: products CASE.prm [--set ENTRY=VALUE]...
#include "app/case.h"
#include "assembly/matrix_free/matrix_free_jacobian.h"
#include "plugins/registry.h"
#include "runtime/session.h"

#include <iostream>

namespace {

using namespace convecta;
using namespace convecta::internal;

double best_seconds(const std::function<void()> &work) {
  double best = HUGE_VAL;
  for (unsigned round = 0; round < 10; ++round) {
    const Log clock;
    work();
    best = std::min(best, clock.seconds());
  }
  return best;
}

/// In bytes a second: the sum over four arrays at once, each far larger than any cache.
double bandwidth() {
  const std::size_t n = std::size_t{1} << 25;
  const PaddedArray memory(4 * n, 1);
  const double *values = memory.data();
  return 4 * n * sizeof(double) / best_seconds([&] {
           Pack sum = {};
           for (std::size_t i = 0; i < n; i += pack_width)
             sum += pack_at(values + i) + pack_at(values + n + i) + pack_at(values + 2 * n + i) +
                    pack_at(values + 3 * n + i);
           if (sum[0] * pack_width != 4 * n)
             throw std::logic_error("The sum is wrong.");
         });
}

} // namespace

int main(int argc, char **argv) try {
  const Session session(argv);
  load_built_in_plugins();
  Case problem(CommandLine({argv + 1, argv + argc}));
  while (problem.mesh->refinements_to_come() > 0)
    problem.mesh->refine();
  const double value = problem.stops().back();
  const Discretization discretization(*problem.mesh, *problem.plugins(value));
  const System system(discretization, problem.plugins(value));
  Values x(discretization.layout().size()), free_product, product;
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = std::sin(static_cast<double>(i * i));

  const FieldSet all(discretization.spaces.size(), 1);
  MatrixFreeJacobian jacobian(discretization, all);
  jacobian.linearize(system, x, System::Method::newton, nullptr);
  SparseMatrix matrix(discretization, all);
  system.linearize(x, System::Method::newton, matrix, nullptr);
  const double free_seconds = best_seconds([&] { jacobian.multiply(x, free_product, all, all); }),
               seconds = best_seconds([&] { product = matrix.times(x); });
  double size = 0, difference = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    size = std::max(size, std::abs(product[i]));
    difference = std::max(difference, std::abs(product[i] - free_product[i]));
  }
  if (!(difference < 1e-10 * size))
    throw std::logic_error("The products differ.");

  // x is read, and the product is read and written.
  const std::size_t vectors = 3 * x.size() * sizeof(double);
  std::cout << "unknowns " << x.size() << "\nfree_seconds " << free_seconds << "\nfree_bytes "
            << jacobian.memory() + vectors << "\nmatrix_seconds " << seconds << "\nmatrix_bytes "
            << matrix.values.size() * (sizeof(double) + sizeof(int)) + vectors << "\nbandwidth "
            << bandwidth() << '\n';
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
