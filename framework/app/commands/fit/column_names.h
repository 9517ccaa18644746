// Matches the headings of a file with the columns of an experiment, and converts their units.
#pragma once

#include "input/text_rows.h"
#include "input/units.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/experiment.h>

namespace convecta::internal {

class ColumnNames {
public:
  explicit ColumnNames(const Experiment &experiment);

  struct Match {
    std::size_t place;
    std::string heading, unit; ///< As they are written.
    std::size_t rank;          ///< Of two headings for one column, the lower counts.
  };

  /// By column. `units` is the row below the headings, if there is one.
  std::map<std::string, Match> match(const TextRow &headings, const TextRow *units) const;

  /// Throws for a unit that is unknown, or is of another kind.
  Unit conversion(const std::string &column, const Match &match, const Origin &origin) const;

  const std::string &unit_of(const std::string &column) const { return units.at(column); }

private:
  std::optional<Unit> factor(const std::string &column, const std::string &written) const;

  std::map<std::string, std::string> units; ///< Of all columns; empty if the experiment has none.
  std::multimap<std::string, std::pair<std::string, std::size_t>> names; ///< To column and rank.
};

} // namespace convecta::internal
