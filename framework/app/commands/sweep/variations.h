// The values that a sweep goes through.
#pragma once

#include "app/command_line.h"

#include <convecta/advanced/errors.h>

namespace convecta::internal {

/// All combinations of --rows and each --vary, of which the last varies fastest.
struct Variations {
  explicit Variations(const CommandLine::Sweep &options);

  /// For --set.
  std::vector<std::string> assignments(std::size_t row) const;

  /// The last of the earlier rows that differ from this one in the fewest values.
  std::optional<std::size_t> neighbour(std::size_t row) const;

  std::vector<std::string> names;
  std::vector<std::vector<std::string>> rows = {{}};

private:
  void multiply(const std::vector<std::string> &more_names,
                const std::vector<std::vector<std::string>> &more_rows, const Origin &origin);
};

/// None unless the whole text is a finite number.
std::optional<double> plain_number(const std::string &text);

/// The reverse of the apostrophe of csv_text().
std::string without_apostrophe(const std::string &cell);

} // namespace convecta::internal
