#include "homogeneous_flow.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <memory>

namespace convecta {
namespace {

/// dX/dt, in the form that GSL asks for.
struct Evolution {
  static int rates(double /*t*/, const double *y, double *rates, void *self) {
    const Evolution &own = *static_cast<Evolution *>(self);
    const std::vector<double> values = own.equations.numbers(own.rate(own.equations.states(y)));
    std::copy(values.begin(), values.end(), rates);
    return std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); })
               ? GSL_SUCCESS
               : GSL_FAILURE;
  }

  static int slopes(double /*t*/, const double *y, double *by_state, double *by_time, void *self) {
    const Evolution &own = *static_cast<Evolution *>(self);
    const DenseMatrix matrix = own.equations.jacobian(own.rate, own.equations.states(y));
    std::copy(matrix.begin(), matrix.end(), by_state);
    std::fill_n(by_time, own.equations.size(), 0);
    return GSL_SUCCESS;
  }

  LocalEquations equations;
  LocalEquations::Function rate;
};

} // namespace

std::vector<SymmetricTensor> start_up_stresses(const Kinetics &kinetics, const Point &at,
                                               const Tensor &L, const std::vector<double> &times) {
  // A mode that relaxes at once is given a time that is too short to show.
  Evolution evolution = {{kinetics.size(), 4}, [&](const States &X) {
                           States rates = kinetics.evaluate(at, X, L).sources;
                           for (unsigned k = 0; k < rates.size(); ++k)
                             rates[k] /= -max(kinetics.mode(at, k).lambda, 1e-9 * times[0]);
                           return rates;
                         }};
  double least_stress = HUGE_VAL;
  for (unsigned k = 0; k < kinetics.size(); ++k) {
    const PolymerLaw::Mode mode = kinetics.mode(at, k);
    least_stress =
        std::min(least_stress,
                 (mode.eta * norm(symmetrize(L)) * times[0] / (times[0] + mode.lambda)).value());
  }

  gsl_error_handler_t *const handler = gsl_set_error_handler_off();
  const gsl_odeiv2_system system = {Evolution::rates, Evolution::slopes, evolution.equations.size(),
                                    &evolution};
  const std::unique_ptr<gsl_odeiv2_driver, void (*)(gsl_odeiv2_driver *)> driver(
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_msbdf, 1e-6 * times[0],
                                    1e-11 * least_stress, 1e-11),
      gsl_odeiv2_driver_free);
  std::vector<SymmetricTensor> stresses(times.size(), isotropic(1) * Real(NAN));
  std::vector<double> y(system.dimension);
  double t = 0;
  for (std::size_t i = 0; driver && i < times.size(); ++i) {
    gsl_odeiv2_driver_set_nmax(driver.get(), 100000);
    if (gsl_odeiv2_driver_apply(driver.get(), &t, times[i], y.data()) != GSL_SUCCESS)
      break;
    stresses[i] = kinetics.evaluate(at, evolution.equations.states(y.data()), L).stress;
  }
  gsl_set_error_handler(handler);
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
