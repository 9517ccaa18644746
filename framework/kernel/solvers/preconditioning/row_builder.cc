#include "solvers/preconditioning/row_builder.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

RowBuilder::RowBuilder(const Discretization &discretization, const Constraints &constraints,
                       unsigned field, std::optional<unsigned> component)
    : constraints(constraints) {
  const Space &space = discretization.spaces[field];
  const std::size_t step = component ? space.n_components : 1;
  rows.resize(space.n_owned / step);
  first = ranks::sum_before(rows.size());
  Values shared(discretization.layout().size(), -1);
  for (std::size_t i = 0; i < rows.size(); ++i)
    shared[space.first_owned + i * step + component.value_or(0)] = static_cast<double>(first + i);
  discretization.layout().update_ghosts(shared);
  numbers.assign(shared.begin(), shared.end());
}

void RowBuilder::add(unsigned row, unsigned column, double value) {
  if (const Constraints::Line *line = constraints.find(row))
    for (const Term &term : line->terms)
      add(term.master, column, term.weight * value);
  else if (const Constraints::Line *other = constraints.find(column))
    for (const Term &term : other->terms)
      add(row, term.master, term.weight * value);
  else if (numbers[row] >= 0 && numbers[column] >= 0)
    add_numbered(numbers[row], numbers[column], value);
}

void RowBuilder::add_numbered(int row, int column, double value) {
  Row &entries = row - first < rows.size() ? rows[row - first] : foreign_rows[row];
  const auto place = std::lower_bound(entries.begin(), entries.end(), std::pair(column, -HUGE_VAL));
  if (place != entries.end() && place->first == column)
    place->second += value;
  else
    entries.insert(place, {column, value});
}

void RowBuilder::send_foreign_rows() {
  const std::vector<double> firsts = ranks::concatenate({static_cast<double>(first)});
  std::vector<std::vector<double>> lists(ranks::count());
  for (const auto &[row, entries] : std::exchange(foreign_rows, {})) {
    auto &list = lists[std::upper_bound(firsts.begin(), firsts.end(), row) - firsts.begin() - 1];
    for (const auto &[column, value] : entries)
      list.insert(list.end(), {1.0 * row, 1.0 * column, value});
  }
  for (const std::vector<double> &list : ranks::exchange(std::move(lists)))
    for (std::size_t k = 0; k < list.size(); k += 3)
      add_numbered(static_cast<int>(list[k]), static_cast<int>(list[k + 1]), list[k + 2]);
}

SparseRows RowBuilder::finish() {
  send_foreign_rows();
  SparseRows result;
  result.first = first;
  result.n_global = std::lround(ranks::sum(static_cast<double>(rows.size())));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto row = static_cast<int>(first + i);
    add_numbered(row, row, rows[i].empty() ? 1 : 0);
    result.starts.push_back(result.starts.back() + rows[i].size());
  }
  result.columns.reserve(result.starts.back());
  result.values.reserve(result.starts.back());
  for (const Row &entries : std::exchange(rows, {}))
    for (const auto &[column, value] : entries) {
      result.columns.push_back(column);
      result.values.push_back(value);
    }
  return result;
}

} // namespace convecta::internal
