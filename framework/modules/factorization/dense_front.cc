#include "dense_front.h"

#include <cblas.h>

#include <algorithm>
#include <cmath>

namespace convecta::factorization {
namespace {

/// A pivot is at least this share of the largest entry of its column, as in MUMPS.
constexpr double least_pivot_share = 0.01;

/// Columns that are put off make all fronts above larger. Where they are more than this share of a
/// front, the cause is mostly rows of unequal scale, and a smaller pivot does less harm.
constexpr double tolerated_delays = 0.03, last_resort_pivot_share = 1e-4;

/// The diagonal is taken if it has this share of the largest, since a swap of rows is slow.
constexpr double ample_pivot_share = 0.1;

/// Fewer pivots are applied by plain loops, since a call of BLAS would cost more than it saves.
constexpr int fewest_pivots_for_blas = 5;

void solve_unit_lower(int n, int width, const double *l, double *b, int step) {
  cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, n, width, 1, l, step,
              b, step);
}
void solve_unit_lower(int n, int width, const float *l, float *b, int step) {
  cblas_strsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, n, width, 1, l, step,
              b, step);
}
void subtract_product(int height, int width, int depth, const double *a, const double *b, double *c,
                      int step) {
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, height, width, depth, -1, a, step, b, step,
              1, c, step);
}
void subtract_product(int height, int width, int depth, const float *a, const float *b, float *c,
                      int step) {
  cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, height, width, depth, -1, a, step, b, step,
              1, c, step);
}

/// Applies `count` pivots from `first` on to one column, in one pass over it.
template <int count, class Number>
void apply_few(const DenseFront<Number> &front, int first, Number *__restrict target) {
  const Number *__restrict lower = front.column(first);
  const long step = front.size;
  Number upper[count]; // NOLINT(modernize-avoid-c-arrays): GCC keeps only this in registers.
#pragma GCC unroll 4
  for (int i = 0; i < count; ++i) {
    upper[i] = target[first + i];
#pragma GCC unroll 4
    for (int k = 0; k < i; ++k)
      upper[i] -= lower[k * step + first + i] * upper[k];
    target[first + i] = upper[i];
  }
#pragma omp simd
  for (long i = first + count; i < step; ++i) {
    Number value = target[i];
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k)
      value -= lower[k * step + i] * upper[k];
    target[i] = value;
  }
}

/// Brings the columns from `begin` to `end` up to date with `count` pivots from `first` on.
template <class Number>
void apply_pivots(const DenseFront<Number> &front, int first, int count, int begin, int end) {
  if (count == 0 || begin == end)
    return;
  if (count < fewest_pivots_for_blas) {
    const auto apply = count == 1   ? apply_few<1, Number>
                       : count == 2 ? apply_few<2, Number>
                       : count == 3 ? apply_few<3, Number>
                                    : apply_few<4, Number>;
    for (int j = begin; j < end; ++j)
      apply(front, first, front.column(j));
    return;
  }
  const Number *lower = front.column(first) + first;
  Number *upper = front.column(begin) + first;
  solve_unit_lower(count, end - begin, lower, upper, front.size);
  subtract_product(front.size - first - count, end - begin, count, lower + count, upper,
                   upper + count, front.size);
}

template <class Number>
bool take_pivot(const DenseFront<Number> &front, int k, double least_share) {
  Number *const column = front.column(k);
  const int size = front.size;
  Number largest = 0;
#pragma omp simd reduction(max : largest)
  for (int i = k; i < size; ++i)
    largest = largest > std::abs(column[i]) ? largest : std::abs(column[i]);

  int row = k;
  if (std::abs(column[k]) < ample_pivot_share * largest)
    row = static_cast<int>(
        std::max_element(column + k, column + front.n_complete,
                         [](Number a, Number b) { return std::abs(a) < std::abs(b); }) -
        column);
  if (!std::isnormal(column[row]) || std::abs(column[row]) < least_share * largest)
    return false;
  std::swap(front.rows[k], front.rows[row]);
  for (int j = 0; row != k && j < size; ++j)
    std::swap(front.column(j)[k], front.column(j)[row]);

  const Number inverse = 1 / column[k];
#pragma omp simd
  for (int i = k + 1; i < size; ++i)
    column[i] *= inverse;
  return true;
}

/// Takes what pivots these columns give, half by half, and returns their number. The columns are up
/// to date before and after, and those that gave no pivot end up last.
template <class Number>
int eliminate_columns(const DenseFront<Number> &front, int begin, int end, double least_share) {
  if (end - begin <= 1)
    return end > begin && take_pivot(front, begin, least_share) ? 1 : 0;
  const int middle = (begin + end + 1) / 2,
            n_early = eliminate_columns(front, begin, middle, least_share);
  apply_pivots(front, begin, n_early, middle, end);

  const int next = begin + n_early, n_failed = middle - next;
  for (int k = 0; k < std::min(n_failed, end - middle); ++k) {
    std::swap_ranges(front.column(next + k), front.column(next + k + 1), front.column(end - 1 - k));
    std::swap(front.columns[next + k], front.columns[end - 1 - k]);
  }
  const int n_late = eliminate_columns(front, next, end - n_failed, least_share);
  apply_pivots(front, next, n_late, end - n_failed, end);
  return n_early + n_late;
}

} // namespace

/// A column that has failed may do after the others, as that of a pressure does after the
/// velocities.
template <class Number> int DenseFront<Number>::eliminate(bool admits_small_pivots) {
  int n_pivots = 0;
  const auto take_pivots = [&](double least_share) {
    while (const int more = eliminate_columns(*this, n_pivots, n_complete, least_share))
      n_pivots += more;
  };
  take_pivots(least_pivot_share);
  if (admits_small_pivots && n_complete - n_pivots > tolerated_delays * size)
    take_pivots(last_resort_pivot_share);
  apply_pivots(*this, 0, n_pivots, n_complete, size);
  return n_pivots;
}

template struct DenseFront<float>;
template struct DenseFront<double>;

} // namespace convecta::factorization
