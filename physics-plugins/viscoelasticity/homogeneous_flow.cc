#include "homogeneous_flow.h"

#include <convecta/advanced/ode.h>

namespace convecta {

std::vector<SymmetricTensor> start_up_stresses(const Kinetics &kinetics, const Point &at,
                                               const Tensor &L, const std::vector<double> &times) {
  const LocalEquations equations(kinetics.size(), 4);
  StiffIntegrator integrator(equations.size(), [&](const double *y, double *result) {
    States rates = kinetics.evaluate(at, equations.states(y), L).sources;
    // A mode that relaxes at once is given a time that is too short to show.
    for (unsigned k = 0; k < rates.size(); ++k)
      rates[k] /= -max(kinetics.mode(at, k).lambda, 1e-9 * times[0]);
    const std::vector<double> numbers = equations.numbers(rates);
    std::copy(numbers.begin(), numbers.end(), result);
  });
  double least_stress = HUGE_VAL;
  for (unsigned k = 0; k < kinetics.size(); ++k) {
    const PolymerLaw::Mode mode = kinetics.mode(at, k);
    least_stress =
        std::min(least_stress,
                 (mode.eta * norm(symmetrize(L)) * times[0] / (times[0] + mode.lambda)).value());
  }

  constexpr double tolerance = 1e-12;
  integrator.start(std::vector<double>(equations.size()), tolerance,
                   std::vector<double>(equations.size(), tolerance * least_stress));
  std::vector<SymmetricTensor> stresses(times.size(), isotropic(1) * Real(NAN));
  for (std::size_t i = 0; i < times.size(); ++i) {
    const std::vector<double> y = integrator.advance(times[i]);
    if (std::isnan(y[0]))
      break;
    stresses[i] = kinetics.evaluate(at, equations.states(y.data()), L).stress;
  }
  return stresses;
}

/// At rest the states obey  lambda dX/dt + J X = b rate,  and the stress is S X.
std::complex<double> complex_modulus(const Kinetics &kinetics, const Point &at, double omega) {
  const unsigned n_entries = 4;
  const LocalEquations equations(kinetics.size(), n_entries);
  const std::size_t n = equations.size(), shear = entry_index<SymmetricTensor>(0, 1);
  const States rest(kinetics.size());
  const DenseMatrix J = equations.jacobian(
      [&](const States &X) { return kinetics.evaluate(at, X, Tensor()).sources; }, rest);
  const DenseMatrix S = equations.jacobian(
      [&](const States &X) { return States(X.size(), kinetics.evaluate(at, X, Tensor()).stress); },
      rest);
  Tensor unit_shear;
  unit_shear[0][1] = 1;
  const std::vector<double> drive =
      equations.numbers(kinetics.evaluate(at, rest, unit_shear).sources);

  // The real parts, and then the imaginary ones.
  DenseMatrix A(4 * n * n);
  std::vector<double> X(2 * n);
  for (std::size_t i = 0; i < n; ++i) {
    std::copy_n(&J[i * n], n, &A[i * 2 * n]);
    std::copy_n(&J[i * n], n, &A[(n + i) * 2 * n + n]);
    const double lag = omega * kinetics.mode(at, i / n_entries).lambda.value();
    A[i * 2 * n + n + i] = -lag;
    A[(n + i) * 2 * n + i] = lag;
    X[n + i] = -omega * drive[i];
  }
  std::complex<double> modulus = solve_dense(A, X) ? 0 : NAN;
  for (std::size_t j = 0; j < n; ++j)
    modulus += S[shear * n + j] * std::complex(X[j], X[n + j]);
  return modulus;
}

} // namespace convecta
