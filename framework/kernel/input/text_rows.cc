#include "input/text_rows.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

namespace convecta::internal {
namespace {

/// A spreadsheet's #N/A or #DIV/0! is none.
bool is_comment(const std::string &cell) {
  return cell.rfind('#', 0) == 0 && cell != "#N/A" &&
         (cell.find(' ') != std::string::npos || (cell.back() != '!' && cell.back() != '?'));
}

} // namespace

std::vector<std::string> as_headings(const std::vector<std::string> &words, std::size_t n_columns) {
  static const std::set<std::string> of_titles = {"against", "as", "over", "versus", "vs", "vs."};
  if (std::any_of(words.begin(), words.end(),
                  [](const std::string &word) { return of_titles.count(folded(word)) > 0; }))
    return {joined(words, " ")};
  const auto join = [&](bool up_to_brackets) {
    std::vector<std::string> cells;
    int depth = 0;
    for (const std::string &word : words) {
      const std::size_t bracket = cells.empty() ? 0 : cells.back().find_first_of("([");
      const bool is_its_unit = bracket > 0 && word.find_first_of("([") == 0;
      if (depth > 0 || is_its_unit || (up_to_brackets && bracket == std::string::npos))
        cells.back() += " " + word;
      else
        cells.push_back(word);
      for (const char c : word)
        depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    }
    return cells;
  };
  for (const bool up_to_brackets : {false, true})
    if (std::vector<std::string> cells = join(up_to_brackets);
        words.size() > n_columns && cells.size() == n_columns)
      return cells;
  return words;
}

std::vector<std::string> cells_of(const std::string &line, char separator) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  // A quote within a cell is a letter, as in G".
  for (std::size_t i = 0; i < line.size(); ++i)
    if (const char c = line[i]; is_quoted && line.compare(i, 2, "\"\"") == 0)
      cells.back() += line[i++];
    else if (c == '"' && (is_quoted || trimmed(cells.back()).empty()))
      is_quoted = !is_quoted;
    else if (is_quoted || (c != separator && (separator != ' ' || c != '\t')))
      cells.back() += c;
    else if (separator != ' ' || !cells.back().empty())
      cells.emplace_back();
  std::transform(cells.begin(), cells.end(), cells.begin(), trimmed);
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

std::optional<double> cell_number(const std::string &cell, char decimal_mark) {
  const auto is_digit = [&](std::size_t i) {
    return i < cell.size() && cell[i] >= '0' && cell[i] <= '9';
  };
  const std::size_t first = cell.find_first_of("0123456789"),
                    end = cell.find_first_of(std::string{decimal_mark, 'e', 'E', 'd', 'D'});
  std::string plain;
  for (std::size_t i = 0, n_digits = 0; i < cell.size(); ++i) {
    n_digits = is_digit(i) ? n_digits + 1 : n_digits;
    if (cell[i] == decimal_mark || std::string_view(".,' ").find(cell[i]) == std::string::npos)
      plain += cell[i] == decimal_mark ? '.' : cell[i];
    else if (const std::size_t before = std::exchange(n_digits, 0);
             i > end || before < 1 || before > 3 || cell[first] == '0' || !is_digit(i + 1) ||
             !is_digit(i + 2) || !is_digit(i + 3) || is_digit(i + 4))
      return std::nullopt;
  }
  return parse_number(plain);
}

bool is_numeric(const std::string &cell) {
  return cell_number(cell, '.') || cell_number(cell, ',');
}

std::vector<TextRow> rows_of(const std::string &text, char separator) {
  std::vector<TextRow> found;
  std::istringstream in(text);
  std::string line;
  for (unsigned number = 1; std::getline(in, line); ++number)
    if (TextRow row = {number, cells_of(line, separator)};
        !row.cells.empty() && !is_comment(row.cells[0]))
      found.push_back(std::move(row));
  return found;
}

char separator_of(const std::string &text, const std::string &path) {
  std::size_t most = 0;
  char best = 0;
  for (const char candidate : {';', '\t', '|', ',', ' '}) {
    std::size_t count = 0;
    for (const TextRow &row : rows_of(text, candidate))
      count += std::count_if(row.cells.begin(), row.cells.end(), is_numeric) >= 2 ? 1 : 0;
    // Some lines of metadata have two numbers between blanks too.
    if (count > (candidate == ' ' || candidate == ',' ? 2 * most : most)) {
      most = count;
      best = candidate;
    }
  }
  if (most == 0)
    throw InputError({path, 0, ""}, "No row has two numbers.");
  return best;
}

} // namespace convecta::internal
