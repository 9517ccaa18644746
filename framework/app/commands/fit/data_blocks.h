// The tables of numbers in a file that an instrument or a spreadsheet has saved. Each stands under
// a row of headings that the experiment knows, with any metadata between them.
#pragma once

#include "app/commands/fit/column_names.h"

#include <set>

namespace convecta::internal {

struct DataBlocks {
  /// With no decimal mark, the numbers must tell it.
  DataBlocks(const std::string &path, const ColumnNames &names, std::optional<char> decimal_mark);

  std::vector<Experiment::MeasuredBlock> blocks;
  std::set<std::string> ignored;   ///< The headings that mean nothing to the experiment.
  std::set<std::string> converted; ///< Such as "rate" from 1/min to 1/s.
  /// By column: why its unit is of no use. It holds NaN, and is an error if a test has it.
  std::map<std::string, std::string> unconverted;
};

} // namespace convecta::internal
