// The plugin kind that solves a sparse system by factors.
#pragma once

#include <convecta/advanced/compressed_rows.h>
#include <convecta/parameters.h>
#include <convecta/plugin.h>

#include <algorithm>

namespace convecta {
inline namespace advanced {

/// The first two are for callers that correct each solution by its residual. They may take smaller
/// pivots where that saves much work.
enum class Precision { single, relaxed, full };

/// The size of a factorization.
struct Work {
  double operations = 0, entries = 0;
};

/// All members are collective. The pattern is analysed once, and must stay the same.
class DirectSolver {
public:
  virtual ~DirectSolver() = default;

  /// Factorizes  J + E.  E is diagonal, with an entry of the row's size in each of `extra_rows`.
  /// The matrix is changed meanwhile, to save a copy, and comes back as it was. False if singular.
  virtual bool factorize(CompressedRows &matrix, const Values &row_sizes,
                         const Values &column_sizes, const std::vector<unsigned> &extra_rows) = 0;

  virtual Values solve(const Values &right_side, bool is_transposed) = 0;

  virtual Work work() const = 0;

  /// About how many solves take as long as one factorization. In the time that a solve spends on
  /// one entry of the factors, which it streams from memory, the factorization does some 40
  /// operations. Moving its entries costs it some 8 solves besides.
  double solves_per_factorization() const {
    const Work all = work();
    return 8 + all.operations / (40 * std::max(all.entries, 1.0));
  }
};

/// The direct Linear solver uses the one named "direct".
class Factorization : public Plugin {
public:
  static constexpr const char *kind = "factorization";
  using Input = Parameters;

  struct Structure {
    /// Then the mean of the matrix and its transpose may be factorized.
    bool is_symmetric;

    /// The stage of each local unknown, if there are several. No row has an entry in a column of a
    /// later stage.
    std::vector<unsigned> stage_of;
    unsigned n_stages;
  };

  /// What it returns may keep the pattern's Layout, but not the plugin. Collective.
  virtual std::unique_ptr<DirectSolver> analyse(const CompressedRows &pattern, Precision precision,
                                                const Structure &structure) const = 0;
};

} // namespace advanced
} // namespace convecta
