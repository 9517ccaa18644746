#include "assembly/matrix_free/batch_product.h"

namespace convecta::internal {
namespace {

void prefetch_line(const void *address) {
  constexpr int for_reading = 0, into_second_cache = 2;
  __builtin_prefetch(address, for_reading, into_second_cache);
}

template <class Item> void prefetch_all(const std::vector<Item> &items) {
  constexpr std::size_t bytes_of_a_line = 64;
  for (std::size_t i = 0; i < items.size();
       i += std::max<std::size_t>(1, bytes_of_a_line / sizeof(Item)))
    prefetch_line(&items[i]);
}

/// A sum of products of streams and samples, which is formed in one pass for every three of them.
class ProductSum {
public:
  ProductSum(const Batch &batch, const Batch &upcoming, double *target, std::size_t length)
      : streams(batch.streams.data()), upcoming_streams(upcoming.streams.data()), target(target),
        length(length) {}

  void add(int stream, const double *samples) {
    factors[count++] = {stream * length, samples};
    if (count == factors.size())
      flush<3>();
  }

  void finish() {
    if (count == 2)
      flush<2>();
    else if (count == 1)
      flush<1>();
    else if (!is_started)
      std::fill_n(target, length, 0);
  }

private:
  template <unsigned n> void flush() {
    const auto own = factors;
    const std::size_t end = length;
    const double *const now = streams, *const later = upcoming_streams;
    double *const sums = target;
    const bool adds = std::exchange(is_started, true);
    for (std::size_t i = 0; i < end; i += batch_size) {
      PerCell sum = adds ? PerCell::load(sums + i) : PerCell{};
#pragma GCC unroll 3
      for (unsigned k = 0; k < n; ++k) {
        prefetch_line(later + own[k].first + i);
        sum += PerCell::load(now + own[k].first + i) * PerCell::load(own[k].second + i);
      }
      sum.store(sums + i);
    }
    count = 0;
  }

  const double *streams, *upcoming_streams;
  double *target;
  std::size_t length;
  /// Where the stream starts, and the samples.
  std::array<std::pair<std::size_t, const double *>, 3> factors;
  unsigned count = 0;
  bool is_started = false;
};

} // namespace

void BatchProduct::change_directions(const Batch &batch, bool to_physical, const double *from,
                                     double *to) const {
  for (unsigned i = 0; i < batch.rule->dim; ++i) {
    ProductSum sum(batch, *upcoming, to + i * length, length);
    for (unsigned k = 0; k < batch.rule->dim; ++k)
      if (const int stream = to_physical ? batch.inverse[k][i] : batch.inverse[i][k];
          stream != Batch::no_stream)
        sum.add(stream, from + k * length);
    sum.finish();
  }
}

void BatchProduct::prefetch(const Batch &batch) {
  prefetch_all(batch.slots);
  prefetch_all(batch.terms);
  prefetch_all(batch.nodes);
}

void BatchProduct::select(const Batch &batch, const FieldSet &rows, const FieldSet &columns,
                          std::optional<unsigned> only_slot) {
  length = batch.rule->size() * batch_size;
  terms.clear();
  needed_parts.assign(batch.slots.size(), 0);
  for (const Batch::Term &term : batch.terms)
    if (rows[batch.slots[term.row].field] != 0 && columns[batch.slots[term.column].field] != 0 &&
        only_slot.value_or(term.column) == term.column) {
      terms.push_back(term);
      needed_parts[term.column] = std::max(needed_parts[term.column], term.column_part + 1U);
    }
  flux_terms.clear();
  for (const Batch::Term &term : batch.flux_terms)
    if (needed_parts[term.column] > term.column_part)
      flux_terms.push_back(term);
  for (const Batch::Slot &slot : batch.slots)
    grow(nodal, slot.size * batch_size);
  grow(inputs, batch.slots.size() * Batch::most_parts * length);
  grow(reference, Batch::most_parts * length);
  grow(outputs, Batch::most_parts * length);
}

void BatchProduct::evaluate(const Batch &batch, unsigned slot) {
  const SumFactorization &shapes = *batch.slots[slot].shapes;
  const unsigned dim = batch.rule->dim;
  if (needed_parts[slot] == 1)
    return shapes.evaluate(nodal.data(), 1, input(slot, 0));
  shapes.evaluate(nodal.data(), dim + 1, reference.data());
  std::copy_n(reference.data(), length, input(slot, 0));
  change_directions(batch, true, &reference[length], input(slot, 1));
  if (needed_parts[slot] > dim + 1)
    evaluate_laplacian(batch, slot);
}

/// It needs the first derivatives in `reference`.
void BatchProduct::evaluate_laplacian(const Batch &batch, unsigned slot) {
  const unsigned dim = batch.rule->dim;
  double *laplacian = input(slot, dim + 1);
  ProductSum first_order(batch, *upcoming, laplacian, length);
  for (unsigned a = 0; a < dim; ++a)
    first_order.add(batch.drift[a], &reference[(1 + a) * length]);
  first_order.finish();
  for (unsigned a = 0; a < dim; ++a)
    for (unsigned b = a; b < dim; ++b) {
      batch.slots[slot].shapes->second_derivative(nodal.data(), a, b, outputs.data());
      for (unsigned j = 0; j < dim; ++j) {
        if (batch.inverse[a][j] == Batch::no_stream || batch.inverse[b][j] == Batch::no_stream)
          continue;
        const double *one = batch.stream(batch.inverse[a][j]),
                     *other = batch.stream(batch.inverse[b][j]);
        for (std::size_t i = 0; i < length; i += pack_width)
          pack_at(laplacian + i) +=
              (a == b ? 1 : 2) * pack_at(one + i) * pack_at(other + i) * pack_at(&outputs[i]);
      }
    }
}

void BatchProduct::add_flux_divergence(const Batch &batch, unsigned row) {
  const unsigned dim = batch.rule->dim;
  if (std::none_of(flux_terms.begin(), flux_terms.end(),
                   [&](const Batch::Term &term) { return term.row == row; }))
    return;
  divergence.assign(length, 0);
  const auto add_product = [&](double *sum, double sign, int stream, const double *samples) {
    for (std::size_t i = 0; i < length; i += pack_width)
      pack_at(sum + i) += sign * pack_at(batch.stream(stream) + i) * pack_at(samples + i);
  };
  for (unsigned j = 0; j < dim; ++j) {
    std::fill_n(outputs.data(), length, 0);
    for (const Batch::Term &term : flux_terms)
      if (term.row == row && term.row_part == 1 + j)
        add_product(outputs.data(), 1, term.stream, input(term.column, term.column_part));
    for (unsigned a = 0; a < dim; ++a) {
      batch.slots[row].shapes->sweep_points(a, true, outputs.data());
      add_product(divergence.data(), 1, batch.moved_inverse[a][j], &outputs[(1 + a) * length]);
    }
  }
  for (unsigned a = 0; a < dim; ++a)
    add_product(&reference[(1 + a) * length], -1, batch.weighted_shifts[row][a], divergence.data());
}

std::size_t BatchProduct::integrate_row(const Batch &batch, std::size_t first) {
  std::size_t end = first;
  unsigned n_parts = 1;
  for (; end < terms.size() && terms[end].row == terms[first].row; ++end)
    n_parts = terms[end].row_part > 0 ? batch.rule->dim + 1 : n_parts;
  for (unsigned part = 0; part < n_parts; ++part) {
    ProductSum sum(batch, *upcoming, part == 0 ? reference.data() : &outputs[(part - 1) * length],
                   length);
    for (std::size_t k = first; k < end; ++k)
      if (terms[k].row_part == part)
        sum.add(terms[k].stream, input(terms[k].column, terms[k].column_part));
    sum.finish();
  }
  if (n_parts > 1)
    change_directions(batch, false, outputs.data(), &reference[length]);
  if (n_parts > 1 && !flux_terms.empty())
    add_flux_divergence(batch, terms[first].row);
  batch.slots[terms[first].row].shapes->integrate(reference.data(), n_parts, nodal.data());
  return end;
}

} // namespace convecta::internal
