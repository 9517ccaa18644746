#include "node_factors.h"

#include <convecta/advanced/invariant.h>

namespace convecta::multigrid {
namespace {

/// Of a scaled matrix. An unknown with a smaller pivot is left to the coarse levels.
constexpr double least_pivot = 1e-20;

using Square = std::array<std::array<double, NodeFactors::largest_node>, NodeFactors::largest_node>;

/// By Gauss and Jordan, with pivots from the diagonal and the greatest first.
void invert(Square &a, unsigned n) {
  std::array<bool, NodeFactors::largest_node> is_done = {};
  for (unsigned step = 0; step < n; ++step) {
    unsigned p = n;
    for (unsigned i = 0; i < n; ++i)
      if (!is_done[i] && (p == n || std::abs(a[i][i]) > std::abs(a[p][p])))
        p = i;
    is_done[p] = true;
    const double inverse = std::abs(a[p][p]) > least_pivot ? 1 / a[p][p] : 0;
    a[p][p] = 1;
    for (unsigned j = 0; j < n; ++j)
      a[p][j] *= inverse;
    for (unsigned i = 0; i < n; ++i)
      if (i != p) {
        const double factor = std::exchange(a[i][p], 0);
        for (unsigned j = 0; j < n; ++j)
          a[i][j] -= factor * a[p][j];
      }
  }
}

} // namespace

NodeFactors::NodeFactors(const NodalUnknowns &unknowns, const Fields &fields,
                         const NodeGraph &graph, const std::vector<std::vector<unsigned>> &stages)
    : unknowns(unknowns), fields(fields), row_of_node(unknowns.nodes.size()) {
  for (const std::vector<unsigned> &stage : stages) {
    for (const unsigned node : stage) {
      const NodalUnknowns::Node &own = unknowns.nodes[node];
      CONVECTA_INVARIANT(own.size <= largest_node, "a column of a node fits into one register");
      row_of_node[node] = rows.size();
      rows.push_back({static_cast<unsigned>(row_at.size()), own.size, node});
      for (unsigned c = 0; c < own.size; ++c) {
        row_at.push_back(row_of_node[node]);
        unknown_at.push_back(own.first + c);
      }
    }
    first_rows.push_back(rows.size());
    first_columns.push_back(row_at.size());
  }

  // The graph is symmetric. Going through it column by column leaves each row sorted.
  const auto for_each_entry = [&](const auto &visit) {
    for (const Row &column : rows)
      for (std::size_t k = graph.starts[column.node]; k < graph.starts[column.node + 1]; ++k) {
        Row &row = rows[row_of_node[graph.neighbours[k]]];
        visit(column.first < row.first ? row.lower : row.upper, column);
      }
  };
  for_each_entry([](Part &part, const Row &column) { part.length += column.size; });
  std::size_t n_columns = 0, n_values = 0;
  const auto place = [&](Part &part, unsigned size) {
    const std::size_t length = part.length;
    part = {n_columns, n_values, 0};
    n_columns += length;
    n_values += length * size;
  };
  for (Row &row : rows)
    place(row.lower, row.size);
  for (auto row = rows.rbegin(); row != rows.rend(); ++row)
    place(row->upper, row->size);
  columns.resize(n_columns);
  for_each_entry([&](Part &part, const Row &column) {
    for (unsigned c = 0; c < column.size; ++c)
      columns[part.start + part.length++] = column.first + c;
  });
  values.resize(n_values + largest_node);
  work_of_solve.resize(row_at.size());
}

void NodeFactors::clear(const Values &row_sizes) {
  std::fill(values.begin(), values.end(), 0);
  row_factors.clear();
  column_factors.clear();
  for (const Row &row : rows) {
    const NodalUnknowns::Node &node = unknowns.nodes[row.node];
    for (unsigned i = node.first; i < node.first + node.size; ++i) {
      const bool counts =
          unknowns.is_free[i] != 0 && row_sizes[i] > 0 && !fields[node.field].is_global;
      row_factors.push_back(counts ? 1 / row_sizes[i] : 0);
      column_factors.push_back(counts ? fields[node.field].size : 0);
    }
  }
}

void NodeFactors::add(const CellMatrix &cell) {
  struct Member {
    unsigned first, size, offset;
  };
  std::vector<Member> members;
  members.reserve(cell.nodes.size());
  unsigned offset = 0;
  for (const unsigned node : cell.nodes) {
    const Row &row = rows[row_of_node[node]];
    if (!fields[unknowns.nodes[node].field].is_global)
      members.push_back({row.first, row.size, offset});
    offset += row.size;
  }
  std::sort(members.begin(), members.end(),
            [](const Member &a, const Member &b) { return a.first < b.first; });

  for (const Member &member : members) {
    const Row &row = rows[row_at[member.first]];
    const double *factors = &row_factors[row.first];
    const Part *part = &row.lower;
    std::size_t next = part->start;
    for (const Member &other : members) {
      if (other.first == row.first) {
        part = &row.upper;
        next = part->start;
      }
      while (columns[next] != other.first)
        ++next;
      float *target = &values[part->first_value + (next - part->start) * row.size];
      for (unsigned j = 0; j < other.size; ++j) {
        const double *given = cell.values + (other.offset + j) * cell.step + member.offset;
        for (unsigned i = 0; i < row.size; ++i)
          *target++ += static_cast<float>(given[i] * factors[i] * column_factors[other.first + j]);
      }
      next += other.size;
    }
  }
}

void NodeFactors::add(const CompressedRows &matrix) {
  Values dense(matrix.layout.size());
  for (const Row &row : rows)
    for (unsigned c = 0; c < row.size; ++c) {
      const unsigned i = unknown_at[row.first + c];
      for (std::size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
        dense[matrix.columns[k]] = matrix.values[k];
      for (const Part &part : {row.lower, row.upper})
        for (std::size_t k = 0; k < part.length; ++k) {
          const unsigned j = columns[part.start + k];
          values[part.first_value + k * row.size + c] +=
              static_cast<float>(std::exchange(dense[unknown_at[j]], 0) *
                                 row_factors[row.first + c] * column_factors[j]);
        }
    }
}

float *NodeFactors::block(unsigned row_node, unsigned column_node) {
  const Row &row = rows[row_of_node[row_node]];
  const unsigned column = rows[row_of_node[column_node]].first;
  const Part &part = column < row.first ? row.lower : row.upper;
  const unsigned *begin = &columns[part.start], *end = begin + part.length;
  const unsigned *place = std::lower_bound(begin, end, column);
  return place != end && *place == column ? &values[part.first_value + (place - begin) * row.size]
                                          : nullptr;
}

std::size_t NodeFactors::columns_before(const Part &part, unsigned stage) const {
  const unsigned *own = &columns[part.start];
  return std::lower_bound(own, own + part.length, first_columns[stage]) - own;
}

template <unsigned size> void NodeFactors::divide_by(const Row &pivot, Column *work) const {
  const float *inverse = &values[pivot.upper.first_value];
  Column factors[size] = {}; // NOLINT(modernize-avoid-c-arrays): std::array drops attributes.
  for (unsigned j = 0; j < size; ++j)
    for (unsigned i = 0; i < size; ++i)
      factors[j] += work[pivot.first + i] * *inverse++;
  for (unsigned j = 0; j < size; ++j)
    work[pivot.first + j] = factors[j];
}

template <unsigned size>
void NodeFactors::subtract(const Row &pivot, std::size_t first_column, float factor,
                           Column *work) const {
  Column factors[size]; // NOLINT(modernize-avoid-c-arrays)
  for (unsigned j = 0; j < size; ++j)
    factors[j] = factor * work[pivot.first + j];
  const float *entries = &values[pivot.upper.first_value + first_column * size];
  const unsigned *const own = &columns[pivot.upper.start];
  for (std::size_t k = first_column, end = pivot.upper.length; k < end; ++k, entries += size) {
    Column sum = work[own[k]];
    for (unsigned i = 0; i < size; ++i)
      sum -= factors[i] * entries[i];
    work[own[k]] = sum;
  }
}

/// `work` holds the present row, by column. What falls outside its pattern is never read.
template <unsigned size>
void NodeFactors::eliminate(const Row &pivot, double share, Column *work) const {
  divide_by<size>(pivot, work);
  subtract<size>(pivot, size, 1, work);
  if (share != 1)
    subtract<size>(pivot, columns_before(pivot.upper, first_rows.size() - 2),
                   static_cast<float>(share - 1), work);
}

void NodeFactors::invert_diagonal(const Row &row, double shift, Column *diagonal) const {
  const unsigned size = row.size;
  Square block = {};
  for (unsigned k = 0; k < size * size; ++k)
    block[k % size][k / size] = diagonal[k / size][k % size];
  for (unsigned i = 0; i < size; ++i)
    block[i][i] += shift * values[row.upper.first_value + std::size_t{i} * (size + 1)];
  invert(block, size);
  for (unsigned k = 0; k < size * size; ++k)
    diagonal[k / size][k % size] = static_cast<float>(block[k % size][k / size]);
}

/// In the end the lower blocks are those of L, the diagonal ones the inverses of those of U, and
/// the upper ones those of U.
void NodeFactors::eliminate_stage(unsigned stage, const std::vector<double> &shifts,
                                  const std::function<double(unsigned, unsigned)> &share) {
  if (first_rows[stage] == first_rows[stage + 1])
    return;
  std::vector<float> storage(row_at.size() * largest_node);
  auto *const work = reinterpret_cast<Column *>(storage.data());
  for (unsigned r = first_rows[stage]; r < rows.size(); ++r) {
    const Row &row = rows[r];
    const bool is_own = r < first_rows[stage + 1];
    const bool is_shared = share && !is_own && r >= first_rows[first_rows.size() - 2];
    const auto for_each_column = [&](const auto &visit) {
      for (const Part &part : {row.lower, row.upper})
        for (std::size_t k = 0; k < part.length; ++k)
          visit(work[columns[part.start + k]], &values[part.first_value + k * row.size]);
    };
    std::size_t k = columns_before(row.lower, stage);
    const std::size_t end = columns_before(row.lower, stage + 1);
    if (k == end && !is_own)
      continue;
    for_each_column([](Column &column, const float *entries) {
      column = *reinterpret_cast<const Column *>(entries);
    });
    while (k < end) {
      const Row &pivot = rows[row_at[columns[row.lower.start + k]]];
      const double part = is_shared ? share(row.node, pivot.node) : 1;
      pivot.size == 3   ? eliminate<3>(pivot, part, work)
      : pivot.size == 1 ? eliminate<1>(pivot, part, work)
      : pivot.size == 2 ? eliminate<2>(pivot, part, work)
                        : eliminate<4>(pivot, part, work);
      k += pivot.size;
    }
    if (is_own)
      invert_diagonal(row, shifts[unknowns.nodes[row.node].field], work + row.first);
    for_each_column([&](const Column &column, float *entries) {
      for (unsigned i = 0; i < row.size; ++i)
        entries[i] = column[i];
    });
  }
}

/// Of some columns of a row with the work of a solve.
NodeFactors::Column NodeFactors::product(const Row &row, const Part &part, std::size_t begin,
                                         std::size_t end) const {
  const unsigned *own = &columns[part.start];
  const float *entries = &values[part.first_value], *x = work_of_solve.data();
  const std::size_t size = row.size;
  const auto term = [&](std::size_t k) {
    return *reinterpret_cast<const Column *>(entries + k * size) * x[own[k]];
  };
  Column first = {}, second = {}, third = {};
  std::size_t k = begin;
  for (; k + 3 <= end; k += 3) {
    first += term(k);
    second += term(k + 1);
    third += term(k + 2);
  }
  for (; k < end; ++k)
    first += term(k);
  return first + second + third;
}

void NodeFactors::load(const Values &right_side) const {
  for (std::size_t k = 0; k < unknown_at.size(); ++k)
    work_of_solve[k] = static_cast<float>(right_side[unknown_at[k]] * row_factors[k]);
}

void NodeFactors::store(Values &solution) const {
  for (std::size_t k = 0; k < unknown_at.size(); ++k)
    solution[unknown_at[k]] = work_of_solve[k] * column_factors[k];
}

template <class Term>
void NodeFactors::subtract_sums(unsigned stage, const Sum &add_up, const Term &part) const {
  sums.resize(unknowns.layout->n_shared());
  for (unsigned r = first_rows[stage]; r < first_rows[stage + 1]; ++r) {
    const Column known = part(rows[r]);
    for (unsigned i = 0; i < rows[r].size; ++i)
      sums[unknown_at[rows[r].first + i]] = known[i];
  }
  add_up(sums);
  for (unsigned k = first_columns[stage]; k < first_columns[stage + 1]; ++k)
    work_of_solve[k] -= static_cast<float>(std::exchange(sums[unknown_at[k]], 0));
}

void NodeFactors::forward(unsigned stage, const Sum &add_up) const {
  const auto n_summed = [&](const Row &row) {
    return add_up ? columns_before(row.lower, stage) : 0;
  };
  if (add_up)
    subtract_sums(stage, add_up,
                  [&](const Row &row) { return product(row, row.lower, 0, n_summed(row)); });
  for (unsigned r = first_rows[stage]; r < first_rows[stage + 1]; ++r) {
    const Row &row = rows[r];
    const Column known = product(row, row.lower, n_summed(row), row.lower.length);
    for (unsigned i = 0; i < row.size; ++i)
      work_of_solve[row.first + i] -= known[i];
  }
}

void NodeFactors::backward(unsigned stage, const Sum &add_up) const {
  const auto n_own = [&](const Row &row) {
    return add_up ? columns_before(row.upper, stage + 1) : row.upper.length;
  };
  if (add_up)
    subtract_sums(stage, add_up, [&](const Row &row) {
      return product(row, row.upper, n_own(row), row.upper.length);
    });
  for (unsigned r = first_rows[stage + 1]; r-- > first_rows[stage];) {
    const Row &row = rows[r];
    const Column known = product(row, row.upper, row.size, n_own(row));
    for (unsigned i = 0; i < row.size; ++i)
      work_of_solve[row.first + i] -= known[i];
    const Column solved = product(row, row.upper, 0, row.size);
    for (unsigned i = 0; i < row.size; ++i)
      work_of_solve[row.first + i] = solved[i];
  }
}

} // namespace convecta::multigrid
