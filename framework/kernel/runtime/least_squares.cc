#include <convecta/advanced/least_squares.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <gsl/gsl_blas.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <memory>

namespace convecta {
namespace {

/// An exception cannot pass through GSL, so it waits here.
struct Callback {
  const LeastSquares::Residuals &residuals;
  std::exception_ptr error;
};

int evaluate_residuals(const gsl_vector *parameters, void *data, gsl_vector *result) {
  auto &callback = *static_cast<Callback *>(data);
  try {
    const std::vector<double> found =
        callback.residuals({parameters->data, parameters->data + parameters->size});
    for (std::size_t i = 0; i < found.size(); ++i)
      gsl_vector_set(result, i, std::isfinite(found[i]) ? found[i] : 1e3);
    return GSL_SUCCESS;
  } catch (...) {
    callback.error = std::current_exception();
    return GSL_EBADFUNC;
  }
}

/// The deviations are the roots of the diagonal of  (J' J)^-1.  A singular value near the error of
/// the differences counts as zero.
void find_deviations(gsl_matrix *jacobian, LeastSquares &result) {
  constexpr double least_singular_value = 1e-6, least_share = 1e-3, least_correlation = 0.99;
  const std::size_t n = jacobian->size2;
  std::vector<double> directions(n * n), sizes(n), scratch(n);
  gsl_matrix_view v = gsl_matrix_view_array(directions.data(), n, n);
  gsl_vector_view s = gsl_vector_view_array(sizes.data(), n),
                  work = gsl_vector_view_array(scratch.data(), n);
  gsl_linalg_SV_decomp(jacobian, &v.matrix, &s.vector, &work.vector);
  const double floor = std::max(least_singular_value * sizes[0], 1e-100);
  const auto covariance = [&](std::size_t i, std::size_t j) {
    double sum = 0;
    for (std::size_t k = 0; k < n; ++k)
      sum += directions[i * n + k] * directions[j * n + k] / std::pow(std::max(sizes[k], floor), 2);
    return sum;
  };
  result.partners.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    double square = 0;
    for (std::size_t k = 0; k < n; ++k)
      if (const double share = directions[i * n + k]; sizes[k] > floor)
        square += std::pow(share / sizes[k], 2);
      else if (std::abs(share) > least_share)
        square = HUGE_VAL;
    result.unit_deviations.push_back(std::sqrt(square));
    for (std::size_t j = 0; j < n; ++j)
      if (j != i && std::abs(covariance(i, j)) >
                        least_correlation * std::sqrt(covariance(i, i) * covariance(j, j)))
        result.partners[i].push_back(j);
  }
}

} // namespace

LeastSquares::LeastSquares(const Residuals &residuals, const std::vector<double> &start) {
  gsl_set_error_handler_off();
  const std::size_t n = residuals(start).size(), p = start.size();
  Callback callback = {residuals, nullptr};
  gsl_multifit_nlinear_fdf function = {evaluate_residuals, nullptr, nullptr, n, p,
                                       &callback,          0,       0,       0};
  gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
  settings.scale = gsl_multifit_nlinear_scale_levenberg;
  settings.fdtype = GSL_MULTIFIT_NLINEAR_CTRDIFF;
  settings.h_df = 1e-5;
  const std::unique_ptr<gsl_multifit_nlinear_workspace, void (*)(gsl_multifit_nlinear_workspace *)>
      work(gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, n, p),
           gsl_multifit_nlinear_free);
  const gsl_vector_const_view first = gsl_vector_const_view_array(start.data(), p);
  int status = gsl_multifit_nlinear_init(&first.vector, &function, work.get()), reason = 0;
  if (status == GSL_SUCCESS)
    status =
        gsl_multifit_nlinear_driver(300, 1e-9, 1e-10, 0, nullptr, nullptr, &reason, work.get());
  if (callback.error)
    std::rethrow_exception(callback.error);
  // A start that cannot be improved on is a minimum too.
  has_converged = status == GSL_SUCCESS || reason == GSL_ENOPROG;
  parameters.assign(work->x->data, work->x->data + p);
  scatter = gsl_blas_dnrm2(work->f) / std::sqrt(n - p);
  find_deviations(gsl_multifit_nlinear_jac(work.get()), *this);
}

} // namespace convecta
