#include "assembly/matrix_entries.h"

#include <algorithm>

namespace convecta::internal {

void find_shares(const CellAssembler &cell, const Constraints &constraints, const FieldSet &active,
                 std::vector<Share> &shares) {
  shares.clear();
  for (const CellAssembler::Block &block : cell.blocks)
    for (unsigned i = 0; active[block.field] != 0 && i < block.size; ++i)
      if (const Constraints::Line *line = constraints.find(block.unknown(i))) {
        for (const Term &term : line->terms)
          shares.push_back(
              {static_cast<int>(term.master), block.offset + i, block.field, term.weight});
      } else {
        shares.push_back({static_cast<int>(block.unknown(i)), block.offset + i, block.field, 1});
      }
}

void add_to_matrix(const CellAssembler &cell, std::vector<Share> &shares, SparseMatrix &matrix) {
  std::sort(shares.begin(), shares.end(),
            [](const Share &a, const Share &b) { return a.unknown < b.unknown; });
  PaddedArray merged;
  std::vector<Share> columns;
  std::optional<unsigned> field;
  for (auto row = shares.begin(), end = row; row != shares.end(); row = end) {
    end = std::find_if(row, shares.end(),
                       [&](const Share &next) { return next.unknown != row->unknown; });
    const double *source = &cell.jacobian[row->position * cell.width];
    if (end - row > 1 || row->weight != 1) {
      merged.assign(cell.width, 0);
      for (auto part = row; part != end; ++part)
        for (std::size_t j = 0; j < cell.width; j += pack_width)
          pack_at(&merged[j]) +=
              part->weight * pack_at(&cell.jacobian[part->position * cell.width + j]);
      source = merged.data();
    }
    if (std::exchange(field, row->field) != row->field) {
      columns.clear();
      std::copy_if(
          shares.begin(), shares.end(), std::back_inserter(columns),
          [&](const Share &column) { return matrix.couplings.within[*field][column.field]; });
    }
    // The row of a global unknown is too long to walk.
    const int *first = matrix.columns.data(), *last = first + matrix.starts[row->unknown + 1];
    std::size_t k = matrix.starts[row->unknown];
    const bool is_long = last - (first + k) > 4096;
    for (const Share &column : columns) {
      if (is_long)
        k = std::lower_bound(first + k, last, column.unknown) - first;
      while (matrix.columns[k] < column.unknown)
        ++k;
      CONVECTA_INVARIANT(k < matrix.starts[row->unknown + 1] && matrix.columns[k] == column.unknown,
                         "the pattern has room for each coupling that it lists");
      matrix.values[k] += column.weight * source[column.position];
    }
  }
}

void add_outer_entries(const std::vector<CellAssembler::OuterEntry> &entries,
                       const Constraints &constraints, const Values &x, SparseMatrix &matrix,
                       const std::vector<unsigned short> &field_of, Values &residual) {
  const auto add_entry = [&](unsigned row, unsigned column, double value) {
    const int *begin = &matrix.columns[matrix.starts[row]],
              *end = matrix.columns.data() + matrix.starts[row + 1];
    if (const int *place = std::lower_bound(begin, end, column);
        place != end && *place == static_cast<int>(column))
      matrix.values[place - matrix.columns.data()] += value;
  };
  for (const CellAssembler::OuterEntry &outer : entries) {
    const auto add = [&](unsigned row, double value) {
      const Constraints::Line *line = constraints.find(outer.column);
      if (line == nullptr)
        return add_entry(row, outer.column, value);
      residual[row] += value * (line->value - x[outer.column]);
      for (const Term &term : line->terms) {
        residual[row] += value * term.weight * x[term.master];
        add_entry(row, term.master, value * term.weight);
      }
    };
    if (matrix.active[field_of[outer.row]] == 0)
      continue;
    if (const Constraints::Line *line = constraints.find(outer.row))
      for (const Term &term : line->terms)
        add(term.master, term.weight * outer.value);
    else
      add(outer.row, outer.value);
  }
}

} // namespace convecta::internal
