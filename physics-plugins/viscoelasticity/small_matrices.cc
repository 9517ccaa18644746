#include "small_matrices.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

#include <algorithm>
#include <cmath>

namespace convecta {
namespace {

bool is_finite(const DenseMatrix &matrix) {
  return std::all_of(matrix.begin(), matrix.end(), [](double x) { return std::isfinite(x); });
}

} // namespace

DenseFactors::DenseFactors(DenseMatrix matrix, std::size_t n)
    : is_regular(is_finite(matrix)), entries(std::move(matrix)), order(n) {
  gsl_matrix_view view = gsl_matrix_view_array(entries.data(), n, n);
  gsl_permutation permutation = {n, order.data()};
  int sign = 0;
  if (is_regular)
    gsl_linalg_LU_decomp(&view.matrix, &permutation, &sign);
  for (std::size_t i = 0; i < n; ++i)
    is_regular &= std::isnormal(entries[i * n + i]);
}

void DenseFactors::solve(std::vector<double> &b) const {
  const gsl_matrix_const_view view =
      gsl_matrix_const_view_array(entries.data(), b.size(), b.size());
  const gsl_permutation permutation = {b.size(), order.data()};
  gsl_vector_view x = gsl_vector_view_array(b.data(), b.size());
  gsl_linalg_LU_svx(&view.matrix, &permutation, &x.vector);
}

double least_real_part(DenseMatrix matrix, std::size_t n) {
  if (!is_finite(matrix))
    return NAN;
  gsl_set_error_handler_off();
  std::vector<double> parts(2 * n);
  gsl_matrix_view view = gsl_matrix_view_array(matrix.data(), n, n);
  gsl_vector_complex_view values = gsl_vector_complex_view_array(parts.data(), n);
  gsl_eigen_nonsymm_workspace *work = gsl_eigen_nonsymm_alloc(n);
  gsl_eigen_nonsymm_params(0, 1, work);
  const int status = gsl_eigen_nonsymm(&view.matrix, &values.vector, work);
  gsl_eigen_nonsymm_free(work);
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < n; ++i)
    least = std::min(least, parts[2 * i]);
  return status == GSL_SUCCESS ? least : NAN;
}

} // namespace convecta
