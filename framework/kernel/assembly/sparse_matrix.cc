#include "assembly/sparse_matrix.h"

#include <convecta/advanced/ranks.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// Each unknown of `rows` may couple with each of `columns`, as far as their fields do.
struct Clique {
  std::vector<unsigned> rows, other_columns;

  const std::vector<unsigned> &columns() const {
    return other_columns.empty() ? rows : other_columns;
  }
};

void add_face_neighbour(const Discretization &discretization, unsigned cell,
                        const FaceNeighbour &face_neighbour, std::vector<Clique> &cliques) {
  std::vector<unsigned> own, other;
  for (const Trace &trace : face_neighbour.traces) {
    const Space &space = discretization.spaces[trace.field];
    for (unsigned c = 0; c < space.n_components; ++c) {
      for (const unsigned i : shapes_on_face(*face_neighbour.rule, space.basis(cell)))
        discretization.for_each_master_of(space.nodes(cell)[i],
                                          [&](unsigned first) { own.push_back(first + c); });
      for (std::size_t j = 0; j < trace.n_nodes; ++j)
        other.push_back(space.outside_nodes[trace.first_node + j] + c);
    }
  }
  cliques.push_back({own, other});
  cliques.push_back({other, own});
}

std::vector<Clique> cliques_of(const Discretization &discretization) {
  const std::size_t n_cells = discretization.mesh.cells.size();
  std::vector<Clique> cliques;
  std::vector<std::size_t> last_cell(discretization.layout().size(), n_cells);
  for (unsigned cell = 0; cell < n_cells; ++cell) {
    std::vector<unsigned> &unknowns = cliques.emplace_back().rows;
    discretization.for_each_unknown(cell, [&](unsigned i) {
      if (std::exchange(last_cell[i], cell) != cell)
        unknowns.push_back(i);
    });
    for (const FaceNeighbour &face_neighbour : discretization.face_neighbours[cell])
      add_face_neighbour(discretization, cell, face_neighbour, cliques);
  }
  return cliques;
}

/// Returns whether that changed the table.
bool merge_symmetrically(const std::vector<std::vector<bool>> &found, const FieldSet &active,
                         std::vector<std::vector<bool>> &table) {
  const std::size_t n = table.size();
  std::vector<double> flags(n * n);
  for (std::size_t k = 0; k < flags.size(); ++k)
    flags[k] = found[k / n][k % n] || found[k % n][k / n] ? 1 : 0;
  flags = ranks::max(flags);
  bool has_grown = false;
  for (std::size_t k = 0; k < flags.size(); ++k)
    if (flags[k] != 0 && active[k / n] != 0 && active[k % n] != 0 && !table[k / n][k % n])
      has_grown = table[k / n][k % n] = true;
  return has_grown;
}

} // namespace

SparseMatrix::SparseMatrix(const Discretization &discretization, FieldSet fields)
    : CompressedRows(discretization.layout()), active(std::move(fields)),
      couplings(discretization.spaces.size()), discretization(discretization) {
  const std::vector<Space> &spaces = discretization.spaces;
  for (std::size_t f = 0; f < spaces.size(); ++f) {
    couplings.across[f][f] = active[f] != 0;
    for (std::size_t g = 0; g < spaces.size(); ++g)
      couplings.within[f][g] = active[f] != 0 && active[g] != 0 &&
                               (f == g || (!spaces[f].is_tensor && !spaces[g].is_tensor));
  }
  build_pattern();
}

bool SparseMatrix::make_room(const Couplings &found) {
  const bool within = merge_symmetrically(found.within, active, couplings.within);
  const bool across = merge_symmetrically(found.across, active, couplings.across);
  if (within || across)
    build_pattern();
  return within || across;
}

void SparseMatrix::follow(const Constraints &constraints) {
  std::map<unsigned, std::set<unsigned>> wanted;
  bool lacks_room = false;
  for (unsigned i = 0; i < layout.n_shared(); ++i)
    if (const Constraints::Line *line = constraints.find(i))
      for (const Term &term : line->terms) {
        wanted[i].insert(term.master);
        lacks_room |= masters[i].count(term.master) == 0;
      }
  if (!ranks::any(lacks_room))
    return;
  masters = std::move(wanted);
  build_pattern();
}

/// Those of earlier calls stay until they are the most, since a new pattern is analysed anew.
void SparseMatrix::join(const Groups &wanted) {
  if (!ranks::any(!std::includes(groups.begin(), groups.end(), wanted.begin(), wanted.end())))
    return;
  if (groups.size() > 2 * wanted.size())
    groups.clear();
  groups.insert(wanted.begin(), wanted.end());
  build_pattern();
}

bool SparseMatrix::may_lack_room() const {
  for (std::size_t f = 0; f < active.size(); ++f)
    for (std::size_t g = 0; g < active.size(); ++g)
      if (active[f] != 0 && active[g] != 0 && !couplings.within[f][g])
        return true;
  return false;
}

void SparseMatrix::build_pattern() {
  const std::size_t size = layout.size(), n_fields = discretization.spaces.size();
  std::vector<Clique> cliques = cliques_of(discretization);
  for (const std::vector<unsigned> &group : groups)
    cliques.push_back({group, {}});
  for (std::size_t k = 0; !masters.empty() && k < cliques.size(); ++k)
    for (std::vector<unsigned> *list : {&cliques[k].rows, &cliques[k].other_columns}) {
      std::set<unsigned> more;
      for (const unsigned i : *list)
        if (const auto found = masters.find(i); found != masters.end())
          more.insert(found->second.begin(), found->second.end());
      list->insert(list->end(), more.begin(), more.end());
    }
  std::vector<std::size_t> first_clique(size + 1);
  for (const Clique &clique : cliques)
    for (const unsigned i : clique.rows)
      ++first_clique[i];
  std::partial_sum(first_clique.begin(), first_clique.end(), first_clique.begin());
  std::vector<unsigned> by_row(first_clique.back());
  for (unsigned k = 0; k < cliques.size(); ++k)
    for (const unsigned i : cliques[k].rows)
      by_row[--first_clique[i]] = k;

  std::vector<char> couples;
  for (const auto *table : {&couplings.within, &couplings.across})
    for (const std::vector<bool> &row : *table)
      couples.insert(couples.end(), row.begin(), row.end());

  // The rows are counted before they are filled, so that no array is ever too large.
  const std::vector<unsigned short> &field_of = discretization.field_of;
  std::vector<std::size_t> last_row(size);
  const auto for_each_column = [&](std::size_t row, std::size_t mark, const auto &visit) {
    if (active[field_of[row]] == 0 && row < layout.n_owned)
      visit(row);
    for (std::size_t k = first_clique[row]; k < first_clique[row + 1]; ++k) {
      const Clique &clique = cliques[by_row[k]];
      const char *with =
          &couples[(field_of[row] + (clique.other_columns.empty() ? 0 : n_fields)) * n_fields];
      for (const unsigned column : clique.columns())
        if (last_row[column] != mark && with[field_of[column]] != 0) {
          last_row[column] = mark;
          visit(column);
        }
    }
  };
  starts.assign(size + 1, 0);
  for (std::size_t row = 0; row < size; ++row) {
    starts[row + 1] = starts[row];
    for_each_column(row, row + 1, [&](unsigned /*column*/) { ++starts[row + 1]; });
  }

  // The pattern is symmetric. Filling it column by column leaves each row sorted.
  values = std::vector<double>();
  columns = std::vector<int>(starts.back());
  std::vector<std::size_t> next = starts;
  for (std::size_t column = 0; column < size; ++column)
    for_each_column(column, size + column + 1,
                    [&](unsigned row) { columns[next[row]++] = static_cast<int>(column); });
  values.resize(starts.back());
  ++n_patterns;
}

std::vector<Values> SparseMatrix::row_sums() const {
  const std::vector<unsigned short> &field_of = discretization.field_of;
  std::vector<Values> sums(active.size(), Values(layout.size()));
  for (std::size_t row = 0; row < layout.size(); ++row)
    for (std::size_t k = starts[row], end = starts[row + 1]; k < end;) {
      const std::size_t f = field_of[columns[k]];
      double sum = 0;
      for (; k < end && field_of[columns[k]] == f; ++k)
        sum += std::abs(values[k]);
      sums[f][row] += sum;
    }
  return sums;
}

} // namespace convecta::internal
