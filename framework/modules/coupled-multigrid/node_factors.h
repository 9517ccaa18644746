// Incomplete LU factors without fill-in, whose entries are the small blocks between two nodes. They
// are in single precision, and take the place of the matrix that is assembled into them.
#pragma once

#include <convecta/advanced/coupled_preconditioner.h>

namespace convecta::multigrid {

using Fields = std::vector<CoupledBlock::FieldTraits>;

/// For each node, those that it is coupled with, and itself.
struct NodeGraph {
  std::vector<std::size_t> starts = {0};
  std::vector<unsigned> neighbours;
};

/// It is this rank's alone, and works on its ghosts too. The nodes fall into stages, and the work
/// pauses between these, so that ranks can add up what they share.
class NodeFactors {
public:
  static constexpr unsigned largest_node = 4;

  /// The nodes of each stage, in the order of their elimination. Global unknowns take no part, and
  /// the graph must couple them with nothing.
  NodeFactors(const NodalUnknowns &unknowns, const Fields &fields, const NodeGraph &graph,
              const std::vector<std::vector<unsigned>> &stages);

  /// Starts a matrix whose rows have about these sizes.
  void clear(const Values &row_sizes);
  void add(const CellMatrix &cell);
  void add(const CompressedRows &matrix);

  /// The scaled entries between two nodes, column by column. Null if they are not coupled.
  float *block(unsigned row_node, unsigned column_node);

  /// Calls `visit(column node, entries)` for each block of a row.
  template <class Visit> void for_each_block(unsigned node, const Visit &visit) {
    const Row &row = rows[row_of_node[node]];
    for (const Part &part : {row.lower, row.upper})
      for (std::size_t k = 0; k < part.length;) {
        const Row &column = rows[row_at[columns[part.start + k]]];
        visit(column.node, &values[part.first_value + k * row.size]);
        k += column.size;
      }
  }

  /// Eliminates a stage from itself and the later ones. The rows of the last stage get only a
  /// `share(row node, pivot node)` of the changes within that stage. For each field, the pivots
  /// grow by a share of what the diagonal is at the start of their stage.
  void eliminate_stage(unsigned stage, const std::vector<double> &shifts,
                       const std::function<double(unsigned, unsigned)> &share);

  /// A solve loads the right side, goes forward through the stages and then backward, and stores
  /// the solution. Unknowns that are not free get zero.
  void load(const Values &right_side) const;
  void store(Values &solution) const;

  /// `add_up`, if it is given, gets what the other stages contribute to this one on this rank.
  using Sum = std::function<void(Values &)>;
  void forward(unsigned stage, const Sum &add_up) const;
  void backward(unsigned stage, const Sum &add_up) const;

private:
  /// Some columns of a row. Their entries follow column by column.
  struct Part {
    std::size_t start = 0, first_value = 0, length = 0;
  };

  /// The rows of one node. The upper part starts on the diagonal. All parts lie in memory in the
  /// order in which a solve reads them.
  struct Row {
    unsigned first, size, node;
    Part lower = {}, upper = {};
  };

  // NOLINTNEXTLINE(modernize-use-using): clang drops the attributes from an alias.
  typedef float Column __attribute__((vector_size(largest_node * sizeof(float)), aligned(4)));

  /// How many columns of a part come before a stage.
  std::size_t columns_before(const Part &part, unsigned stage) const;

  template <unsigned size> void divide_by(const Row &pivot, Column *work) const;
  template <unsigned size>
  void subtract(const Row &pivot, std::size_t first_column, float factor, Column *work) const;
  template <unsigned size> void eliminate(const Row &pivot, double share, Column *work) const;
  void invert_diagonal(const Row &row, double shift, Column *diagonal) const;
  Column product(const Row &row, const Part &part, std::size_t begin, std::size_t end) const;

  /// Subtracts from the work of a stage the sums over the ranks of `part(row)`.
  template <class Term>
  void subtract_sums(unsigned stage, const Sum &add_up, const Term &part) const;

  const NodalUnknowns &unknowns;
  const Fields &fields;
  std::vector<Row> rows;
  std::vector<unsigned> row_of_node;
  std::vector<unsigned> first_rows = {0}, first_columns = {0}; ///< Of each stage, and their ends.
  /// These count the unknowns in the order of elimination.
  std::vector<unsigned> columns, row_at, unknown_at;
  Values row_factors, column_factors;
  std::vector<float> values;
  mutable std::vector<float> work_of_solve;
  mutable Values sums;
};

} // namespace convecta::multigrid
