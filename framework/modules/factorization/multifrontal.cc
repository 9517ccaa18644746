#include "multifrontal.h"

#include <convecta/advanced/invariant.h>

#include <algorithm>

namespace convecta::factorization {
namespace {

constexpr double tolerated_overrun = 4, negligible_operations = 1e8;

} // namespace

template <class Number> DenseFront<Number> Multifrontal<Number>::Stack::view(const Waiting &front) {
  int *rows = names.data() + front.first_name;
  return {entries.data() + front.first_entry, front.size, front.n_pivots + front.n_delayed, rows,
          rows + front.size};
}

/// Puts a front of zeros on its stack: its own unknowns, those that its children have put off, and
/// its border.
template <class Number>
DenseFront<Number> Multifrontal<Number>::open_front(const EliminationTree::Front &plan) {
  Stack &stack = stacks[plan.depth % 2], &below = stacks[1 - plan.depth % 2];
  Waiting front = {};
  if (!stack.fronts.empty()) {
    const Waiting &last = stack.fronts.back();
    const std::size_t size = last.size;
    front.first_entry = last.first_entry + size * size;
    front.first_name = last.first_name + 2 * size;
  }
  std::vector<int> &names = stack.names;
  names.resize(front.first_name);
  const auto add_blocks = [&](const std::vector<int> &blocks) {
    for (const int block : blocks)
      for (const int unknown : graph.members[block])
        names.push_back(unknown);
  };
  for (const bool is_row : {true, false}) {
    const std::size_t first = names.size();
    add_blocks(plan.own);
    for (auto child = below.fronts.end() - plan.n_children; child != below.fronts.end(); ++child) {
      const DenseFront<Number> view = below.view(*child);
      const int *delayed = (is_row ? view.rows : view.columns) + child->n_pivots;
      names.insert(names.end(), delayed, delayed + child->n_delayed);
    }
    front.n_delayed = static_cast<int>(names.size() - first);
    add_blocks(plan.border);
    front.size = static_cast<int>(names.size() - first);
    for (int i = 0; i < front.size; ++i)
      (is_row ? row_places : column_places)[names[first + i]] = i;
  }

  const std::size_t size = front.size;
  stack.entries.resize(std::max(stack.entries.size(), front.first_entry + size * size));
  std::fill_n(stack.entries.data() + front.first_entry, size * size, 0);
  stack.fronts.push_back(front);
  return stack.view(front);
}

/// Adds the rows and columns of the front's own blocks, but for what earlier fronts have taken.
template <class Number>
void Multifrontal<Number>::add_matrix(const ScaledMatrix &matrix,
                                      const EliminationTree::Front &plan,
                                      const DenseFront<Number> &front) {
  const CompressedRows &entries = matrix.entries;
  const auto add = [&](int row, std::size_t k) {
    front.column(column_places[entries.columns[k]])[row_places[row]] =
        static_cast<Number>(matrix.entry(row, k));
  };
  for (const int block : plan.depth == 0 ? plan.border : plan.own) {
    for (const int row : graph.members[block]) {
      for (std::size_t k = entries.starts[row]; k < entries.starts[row + 1]; ++k)
        if (is_taken[entries.columns[k]] == 0)
          add(row, k);
      front.column(column_places[row])[row_places[row]] += matrix.is_extra[row];
    }
    for (const int other : graph.neighbours[block]) {
      const int plugins = graph.members[other].front();
      if (is_taken[plugins] != 0 || row_places[plugins] < front.n_complete || plan.depth == 0)
        continue;
      const int *first = &entries.columns[entries.starts[plugins]],
                *last = entries.columns.data() + entries.starts[plugins + 1], *place = first;
      for (const int column : graph.members[block]) {
        place = *place == column ? place : std::lower_bound(place, last, column);
        for (const int row : graph.members[other])
          add(row, entries.starts[row] + (place - first));
        ++place;
      }
    }
  }
  for (const int block : plan.own)
    for (const int unknown : graph.members[block])
      is_taken[unknown] = 1;
}

template <class Number>
void Multifrontal<Number>::add_child(const DenseFront<Number> &child, int n_pivots,
                                     const DenseFront<Number> &front) {
  runs.clear();
  for (int i = n_pivots; i < child.size; ++i)
    if (const int place = row_places[child.rows[i]];
        !runs.empty() && runs.back().to + runs.back().length == place)
      ++runs.back().length;
    else
      runs.push_back({i, place, 1});

  for (int j = n_pivots; j < child.size; ++j) {
    CONVECTA_INVARIANT(front.columns[column_places[child.columns[j]]] == child.columns[j],
                       "a front has all columns that its children pass on");
    const Number *source = child.column(j);
    Number *target = front.column(column_places[child.columns[j]]);
    for (const Run run : runs) {
      const Number *from = source + run.from;
      Number *to = target + run.to;
#pragma omp simd
      for (int i = 0; i < run.length; ++i)
        to[i] += from[i];
    }
  }
}

template <class Number>
std::optional<typename Multifrontal<Number>::Remainder>
Multifrontal<Number>::eliminate(const ScaledMatrix &matrix, bool admits_small_pivots) {
  const NoSubnormals no_subnormals;
  const std::size_t n = graph.members.items.size();
  row_places.resize(n);
  column_places.resize(n);
  is_taken.assign(n, 0);
  factors.clear(static_cast<std::size_t>(tree.work.entries));

  DenseFront<Number> front = {};
  double operations_left = tolerated_overrun * tree.work.operations + negligible_operations;
  for (const EliminationTree::Front &plan : tree.fronts) {
    front = open_front(plan);
    operations_left -=
        plan.depth == 0 ? 0 : operations_of_front(front.n_complete, front.size - front.n_complete);
    if (operations_left < 0) {
      stacks = {};
      factors = {};
      return std::nullopt;
    }
    add_matrix(matrix, plan, front);
    Stack &below = stacks[1 - plan.depth % 2];
    for (unsigned k = 0; k < plan.n_children; ++k) {
      add_child(below.view(below.fronts.back()), below.fronts.back().n_pivots, front);
      below.fronts.pop_back();
    }
    Waiting &waiting = stacks[plan.depth % 2].fronts.back();
    waiting.n_pivots = plan.depth == 0 ? 0 : front.eliminate(admits_small_pivots);
    waiting.n_delayed -= waiting.n_pivots;
    factors.add(front, waiting.n_pivots);
  }
  stacks[0].fronts.clear();
  return Remainder{{front.rows, front.rows + front.size},
                   {front.columns, front.columns + front.size},
                   front.n_complete,
                   {front.entries, front.column(front.size)}};
}

template class Multifrontal<float>;
template class Multifrontal<double>;

} // namespace convecta::factorization
