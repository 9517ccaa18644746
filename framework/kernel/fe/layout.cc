#include <convecta/advanced/layout.h>

#include <convecta/advanced/ranks.h>

#include <deal.II/base/partitioner.h>

#include <algorithm>

namespace convecta {
inline namespace advanced {

using Host = dealii::MemorySpace::Host;

struct Layout::Exchange {
  dealii::Utilities::MPI::Partitioner partitioner;
  std::vector<double> buffer;
  std::vector<MPI_Request> requests;
};

Layout::Layout(std::size_t n_owned, std::vector<unsigned> sorted_ghosts)
    : n_owned(n_owned), ghosts(std::move(sorted_ghosts)), exchange(std::make_unique<Exchange>()) {
  first = ranks::sum_before(n_owned);
  n_global = std::lround(ranks::sum(static_cast<double>(n_owned)));

  dealii::IndexSet owned(n_global), others(n_global);
  owned.add_range(first, first + n_owned);
  others.add_indices(ghosts.begin(), ghosts.end());
  // deal.II 9.4 divides by the number of unknowns.
  if (n_global > 0)
    exchange->partitioner.reinit(owned, others, MPI_COMM_WORLD);
  exchange->buffer.resize(exchange->partitioner.n_import_indices());
}

Layout::~Layout() = default;

unsigned Layout::local(unsigned global_index) const {
  if (global_index >= first && global_index < first + n_owned)
    return global_index - first;
  return n_owned + (std::lower_bound(ghosts.begin(), ghosts.end(), global_index) - ghosts.begin());
}

unsigned Layout::owner(std::size_t ghost) const {
  std::size_t end = n_owned;
  for (const auto &[rank, count] : exchange->partitioner.ghost_targets())
    if (end += count; ghost < end)
      return rank;
  return ranks::mine();
}

void Layout::update_ghosts(Values &values) const {
  copy_to_ghosts(values);
  for (std::size_t i = 0; n_shared() + i < values.size(); ++i) {
    double sum = 0;
    for (const Term &term : derived[i])
      sum += term.weight * values[term.master];
    values[n_shared() + i] = sum;
  }
}

void Layout::copy_to_ghosts(Values &values) const {
  const dealii::ArrayView<double> ghost_values(values.data() + n_owned, ghosts.size());
  exchange->partitioner.export_to_ghosted_array_start<double, Host>(
      0, {values.data(), n_owned}, exchange->buffer, ghost_values, exchange->requests);
  exchange->partitioner.export_to_ghosted_array_finish<double, Host>(ghost_values,
                                                                     exchange->requests);
}

void Layout::combine(Values &values, Operation operation) const {
  for (std::size_t i = 0; operation == Operation::sum && n_shared() + i < values.size(); ++i) {
    const double value = std::exchange(values[n_shared() + i], 0);
    for (const Term &term : derived[i])
      values[term.master] += term.weight * value;
  }
  const auto merge = operation == Operation::sum     ? dealii::VectorOperation::add
                     : operation == Operation::least ? dealii::VectorOperation::min
                                                     : dealii::VectorOperation::max;
  const dealii::ArrayView<double> ghost_values(values.data() + n_owned, ghosts.size());
  exchange->partitioner.import_from_ghosted_array_start<double, Host>(
      merge, 1, ghost_values, exchange->buffer, exchange->requests);
  exchange->partitioner.import_from_ghosted_array_finish<double, Host>(
      merge, exchange->buffer, {values.data(), n_owned}, ghost_values, exchange->requests);
  copy_to_ghosts(values);
}

double dot_product(const Layout &layout, const Values &a, const Values &b) {
  return ranks::sum(std::inner_product(
      a.begin(), a.begin() + static_cast<std::ptrdiff_t>(layout.n_owned), b.begin(), 0.0));
}

} // namespace advanced
} // namespace convecta
