#include "matrix_free/sum_factorization.h"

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
  for (unsigned d = 0; d < rule.dim && !basis.is_modal; ++d) {
    const std::size_t n = rule.line(d).points.size();
    length *= std::max(m, n);
    for (unsigned order = 0; order < 3; ++order) {
      forward[d][order] = rule.line_table(basis.degree, d, order);
      for (std::size_t k = 0; k < m * n; ++k)
        backward[d][order].push_back(forward[d][order][k % n * m + k / n]);
    }
  }
  buffer.resize(6 * length);
}

void SumFactorization::sweep(unsigned d, unsigned order, bool to_points, const double *from,
                             double *to, bool add) const {
  static constexpr auto sweeps =
      all_sweeps(std::make_index_sequence<longest_line * longest_line>());
  const std::size_t m = basis.degree + 1, n = rule.line(d).points.size();
  std::size_t inner = 1, outer = 1;
  for (unsigned e = 0; e < rule.dim; ++e) {
    inner *= e < d ? rule.line(e).points.size() : 1;
    outer *= e > d ? m : 1;
  }
  sweeps[to_points ? (m - 1) * longest_line + n - 1 : (n - 1) * longest_line + m - 1](
      (to_points ? forward : backward)[d][order].data(), inner, outer, from, to, add);
}

void SumFactorization::evaluate(const double *nodal, unsigned n_parts, double *samples) const {
  if (basis.is_modal) {
    const ShapeTable &table = rule.table(basis);
    return apply_table(table.by_sample, table.n_shapes, table.n_shapes, n_parts * rule.size(),
                       nodal, samples);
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

void SumFactorization::integrate(const double *samples, unsigned n_parts, double *nodal) const {
  if (basis.is_modal) {
    const ShapeTable &table = rule.table(basis);
    return apply_table(table.by_shape, table.n_samples, n_parts * rule.size(), table.n_shapes,
                       samples, nodal);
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
