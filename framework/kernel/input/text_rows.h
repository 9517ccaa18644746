// The rows and cells of a text file with columns of numbers.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace convecta::internal {

struct TextRow {
  unsigned line;
  std::vector<std::string> cells; ///< Without the empty ones at its end.

  std::string cell(std::size_t i) const { return i < cells.size() ? cells[i] : ""; }
};

/// The first with which the most rows have two numbers; commas may be decimal marks. A space stands
/// for any run of blanks. Throws if no row has two.
char separator_of(const std::string &text, const std::string &path);

std::vector<std::string> cells_of(const std::string &line, char separator);

/// Without empty rows and comments.
std::vector<TextRow> rows_of(const std::string &text, char separator);

/// Between blanks, a heading's unit in brackets stays with its name. If there are then more cells
/// than columns, the words up to each closing bracket are one heading.
std::vector<std::string> as_headings(const std::vector<std::string> &words, std::size_t n_columns);

/// Marks between groups of three digits are dropped: the other of point and comma, space,
/// apostrophe.
std::optional<double> cell_number(const std::string &cell, char decimal_mark);

/// With either decimal mark.
bool is_numeric(const std::string &cell);

} // namespace convecta::internal
