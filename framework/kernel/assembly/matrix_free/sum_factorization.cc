#include "assembly/matrix_free/sum_factorization.h"

namespace convecta::internal {
namespace {

constexpr std::size_t longest_line = highest_basis_degree + 1;

/// Applies an n_to x n_from matrix to the middle index of an array [outer][n_from][inner].
template <std::size_t n_from, std::size_t n_to>
void sweep_lines(const double *__restrict matrix, std::size_t inner, std::size_t outer,
                 const double *__restrict from, double *__restrict to, bool add) {
  const std::size_t step = inner * batch_size;
  for (std::size_t k = 0; k < outer; ++k, from += n_from * step, to += n_to * step)
    for (std::size_t i = 0; i < step; i += pack_width) {
      Pack line[n_from]; // NOLINT(modernize-avoid-c-arrays): std::array drops attributes.
#pragma GCC unroll 10
      for (std::size_t j = 0; j < n_from; ++j)
        line[j] = pack_at(from + j * step + i);
#pragma GCC unroll 5
      for (std::size_t row = 0; row < n_to; ++row) {
        Pack sum = add ? pack_at(to + row * step + i) : Pack{};
#pragma GCC unroll 10
        for (std::size_t j = 0; j < n_from; ++j)
          sum += matrix[row * n_from + j] * line[j];
        pack_at(to + row * step + i) = sum;
      }
    }
}

template <std::size_t... i> constexpr auto all_sweeps(std::index_sequence<i...> /*pairs*/) {
  return std::array{&sweep_lines<i / longest_line + 1, i % longest_line + 1>...};
}

constexpr auto sweeps = all_sweeps(std::make_index_sequence<longest_line * longest_line>());

std::vector<double> transposed(const std::vector<double> &matrix, std::size_t n_rows) {
  std::vector<double> result;
  for (std::size_t k = 0; k < matrix.size(); ++k)
    result.push_back(matrix[k % n_rows * (matrix.size() / n_rows) + k / n_rows]);
  return result;
}

/// A modal basis is no tensor product, but it is small.
void apply_table(const PaddedArray &table, std::size_t row_length, std::size_t n_from,
                 std::size_t n_to, const double *from, double *to) {
  multiply(to, batch_size, {table.data(), padded(row_length), 1}, from, n_to, n_from, batch_size);
}

} // namespace

SumFactorization::SumFactorization(const Rule &rule, Basis basis) : rule(rule), basis(basis) {
  const ShapeTable &table = rule.table(basis);
  sizes.resize((rule.dim + 1) * table.n_shapes);
  for (std::size_t sample = 0; sample < table.n_samples; ++sample)
    for (std::size_t i = 0; i < table.n_shapes; ++i)
      sizes[sample / rule.size() * table.n_shapes + i] +=
          std::abs(table.by_sample[sample * padded(table.n_shapes) + i]);

  const std::size_t m = basis.degree + 1;
  length = batch_size;
  is_collocated = true;
  for (unsigned d = 0; d < rule.dim && !basis.is_modal; ++d) {
    const std::size_t n = rule.line(d).points.size();
    length *= std::max(m, n);
    for (unsigned order = 0; order < 3; ++order) {
      forward[d][order] = rule.line_table(basis.degree, d, order);
      backward[d][order] = transposed(forward[d][order], n);
    }
    is_collocated &= n >= m;
    differentiation[d] = differentiation_matrix(rule.line(d).points);
    differentiation_transposed[d] = transposed(differentiation[d], n);
  }
  buffer.resize(6 * length);
}

void SumFactorization::sweep(unsigned d, unsigned order, bool to_points, const double *from,
                             double *to, bool add) const {
  const std::size_t m = basis.degree + 1, n = rule.line(d).points.size();
  std::size_t inner = 1, outer = 1;
  for (unsigned e = 0; e < rule.dim; ++e) {
    inner *= e < d ? rule.line(e).points.size() : 1;
    outer *= e > d ? m : 1;
  }
  sweeps[to_points ? (m - 1) * longest_line + n - 1 : (n - 1) * longest_line + m - 1](
      (to_points ? forward : backward)[d][order].data(), inner, outer, from, to, add);
}

void SumFactorization::sweep_points(unsigned d, bool to_derivative, double *samples) const {
  const std::size_t n = rule.line(d).points.size();
  std::size_t inner = 1, outer = 1;
  for (unsigned e = 0; e < rule.dim; ++e)
    (e < d ? inner : outer) *= e == d ? 1 : rule.line(e).points.size();
  double *derivative = samples + (1 + d) * rule.size() * batch_size;
  const auto apply = sweeps[(n - 1) * longest_line + n - 1];
  if (to_derivative)
    apply(differentiation[d].data(), inner, outer, samples, derivative, false);
  else
    apply(differentiation_transposed[d].data(), inner, outer, derivative, samples, true);
}

void SumFactorization::evaluate(const double *nodal, unsigned n_parts, double *samples) const {
  if (basis.is_modal) {
    const ShapeTable &table = rule.table(basis);
    return apply_table(table.by_sample, table.n_shapes, table.n_shapes, n_parts * rule.size(),
                       nodal, samples);
  }
  if (is_collocated && n_parts > 1) {
    evaluate(nodal, 1, samples);
    for (unsigned d = 0; d < rule.dim; ++d)
      sweep_points(d, true, samples);
    return;
  }
  for (unsigned d = 0; d < rule.dim; ++d) {
    const auto from = [&](unsigned part) { return d == 0 ? nodal : scratch(d - 1, part); };
    const auto to = [&](unsigned part) {
      return d + 1 == rule.dim ? samples + part * rule.size() * batch_size : scratch(d, part);
    };
    for (unsigned part = 0; part <= d && part < n_parts; ++part)
      sweep(d, 0, true, from(part), to(part));
    if (n_parts > 1)
      sweep(d, 1, true, from(0), to(d + 1));
  }
}

void SumFactorization::integrate(double *samples, unsigned n_parts, double *nodal) const {
  if (basis.is_modal) {
    const ShapeTable &table = rule.table(basis);
    return apply_table(table.by_shape, table.n_samples, n_parts * rule.size(), table.n_shapes,
                       samples, nodal);
  }
  if (is_collocated && n_parts > 1) {
    for (unsigned d = 0; d < rule.dim; ++d)
      sweep_points(d, false, samples);
    return integrate(samples, 1, nodal);
  }
  for (unsigned d = rule.dim; d-- > 0;) {
    const auto from = [&](unsigned part) {
      return d + 1 == rule.dim ? samples + part * rule.size() * batch_size : scratch(d, part);
    };
    const auto to = [&](unsigned part) { return d == 0 ? nodal : scratch(d - 1, part); };
    for (unsigned part = 0; part <= d && part < n_parts; ++part)
      sweep(d, 0, false, from(part), to(part));
    if (n_parts > 1)
      sweep(d, 1, false, from(d + 1), to(0), true);
  }
}

void SumFactorization::second_derivative(const double *nodal, unsigned a, unsigned b,
                                         double *samples) const {
  for (unsigned d = 0; d < rule.dim; ++d)
    sweep(d, (d == a ? 1 : 0) + (d == b ? 1 : 0), true, d == 0 ? nodal : scratch(d - 1, 0),
          d + 1 == rule.dim ? samples : scratch(d, 0));
}

} // namespace convecta::internal
