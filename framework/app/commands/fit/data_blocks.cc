#include "app/commands/fit/data_blocks.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <sstream>

namespace convecta::internal {
namespace {

constexpr std::size_t most_megabytes = 64;

/// What instruments write for a value that they could not find.
bool is_gap(const std::string &cell) {
  static const std::set<std::string> marks = {"nan",     "n/a",           "n.a.",     "na",
                                              "#n/a",    "inf",           "infinity", "∞",
                                              "invalid", "invalid point", "#div/0!"};
  const std::size_t start = cell.find_first_not_of("-*?");
  return start == std::string::npos || marks.count(folded(cell.substr(start))) > 0;
}

bool is_word(const std::string &cell) { return !is_gap(cell) && !is_numeric(cell); }
bool is_label(const std::string &cell) { return !cell.empty() && cell.back() == ':'; }

std::size_t count_numbers(const TextRow &row) {
  return std::count_if(row.cells.begin(), row.cells.end(), is_numeric);
}

struct FileLine : TextRow {
  bool is_comment; ///< Such a one may only have the headings or the units.
};

std::vector<FileLine> lines_in(const std::string &text, char separator) {
  std::vector<FileLine> lines;
  std::istringstream in(text);
  std::string line;
  for (unsigned number = 1; std::getline(in, line); ++number) {
    const bool is_comment = trimmed(line).rfind('#', 0) == 0;
    if (const TextRow row = {number,
                             cells_of(line.substr(is_comment ? line.find('#') + 1 : 0), separator)};
        !row.cells.empty())
      lines.push_back({row, is_comment});
  }
  std::size_t n_columns = 0;
  for (auto row = lines.rbegin(); separator == ' ' && row != lines.rend(); ++row)
    if (count_numbers(*row) >= 2)
      n_columns = row->cells.size();
    else
      row->cells = as_headings(row->cells, n_columns);
  return lines;
}

/// The rows under one row of headings.
struct RawBlock {
  TextRow headings;
  std::map<std::string, ColumnNames::Match> matches;
  std::string title;
  std::vector<TextRow> rows = {};
};

class BlockFinder {
public:
  BlockFinder(const std::string &text, const std::string &path, const ColumnNames &names)
      : path(path), names(names), separator(separator_of(text, path)),
        lines(lines_in(text, separator)) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const bool follows_data = std::exchange(is_in_data, false);
      if (take_headings(i))
        continue;
      if (lines[i].is_comment)
        is_in_data = follows_data;
      else if (!blocks.empty() && is_data(lines[i]))
        add_row(lines[i], follows_data);
      else
        pass_over(i, follows_data);
    }
    blocks.erase(std::remove_if(blocks.begin(), blocks.end(),
                                [](const RawBlock &block) { return block.rows.empty(); }),
                 blocks.end());
  }

  std::vector<RawBlock> blocks;

private:
  /// Moves on past the units, if there are any.
  bool take_headings(std::size_t &i) {
    const auto has_only_units = [](const TextRow &row) {
      return std::all_of(
                 row.cells.begin(), row.cells.end(),
                 [](const std::string &cell) { return cell == "1" || !is_numeric(cell); }) &&
             count_numbers(row) < row.cells.size();
    };
    if (count_numbers(lines[i]) > 0)
      return false;
    const bool has_units = i + 1 < lines.size() && has_only_units(lines[i + 1]) &&
                           (lines[i].is_comment || !lines[i + 1].is_comment) &&
                           names.match(lines[i + 1], nullptr).size() < 2;
    const auto matches = names.match(lines[i], has_units ? &lines[i + 1] : nullptr);
    if (matches.size() < 2)
      return false;
    blocks.push_back({lines[i], matches, std::exchange(title, "")});
    i += has_units ? 1 : 0;
    return true;
  }

  std::size_t count_known_numbers(const TextRow &row) const {
    const auto &matches = blocks.back().matches;
    return std::count_if(matches.begin(), matches.end(), [&](const auto &match) {
      return is_numeric(row.cell(match.second.place));
    });
  }

  /// A row of data starts with a word only if its first column has names.
  bool is_data(const TextRow &row) const {
    const RawBlock &block = blocks.back();
    if (!is_word(row.cells[0]))
      return count_numbers(row) > 0;
    const bool has_names = block.rows.empty() || is_word(block.rows[0].cell(0));
    return has_names && !is_label(row.cells[0]) && count_known_numbers(row) >= 2;
  }

  /// That of the column in which some instruments name the step of each row.
  std::string step_of(const TextRow &row) const {
    static const std::set<std::string> headings = {"action name", "action",   "step name",
                                                   "step",        "interval", "interval no."};
    const std::vector<std::string> &cells = blocks.back().headings.cells;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (headings.count(folded(cells[i])) > 0 &&
          !(folded(cells[i]) == "step" && is_numeric(row.cell(i))))
        return row.cell(i);
    return "";
  }

  void add_row(TextRow row, bool follows_data) {
    const std::vector<std::string> &headings = blocks.back().headings.cells;
    if (is_label(headings[0]) && is_numeric(row.cells[0]))
      row.cells.insert(row.cells.begin(), "");
    // R leaves its row numbers without a heading.
    const bool has_row_number = separator != ',' && row.cells.size() == headings.size() + 1 &&
                                row.cells[0] == std::to_string(blocks.back().rows.size() + 1);
    if (has_row_number)
      row.cells.erase(row.cells.begin());
    if (row.cells.size() > headings.size() && (separator == ',' || separator == ' '))
      throw InputError({path, row.line, ""},
                       formatted("This row has %zu cells, not %zu. Separate the columns by "
                                 "semicolons or tabs, if they have commas or blanks within them.",
                                 row.cells.size(), headings.size()));
    if (!blocks.back().rows.empty() &&
        (!follows_data || step_of(row) != step_of(blocks.back().rows.back())))
      blocks.push_back({blocks.back().headings, blocks.back().matches, std::exchange(title, "")});
    if (blocks.back().rows.empty() && !step_of(row).empty())
      blocks.back().title = step_of(row);
    blocks.back().rows.push_back(row);
    is_in_data = true;
  }

  /// Its numbers are no part of the table before. A row of units may lie between.
  bool heads_an_unknown_table(std::size_t i) const {
    const std::vector<std::string> &cells = lines[i].cells;
    if (blocks.empty() || blocks.back().rows.empty() || cells.size() < 2 ||
        count_numbers(lines[i]) > 0 || is_label(cells[0]))
      return false;
    const std::size_t next = i + (i + 1 < lines.size() && count_numbers(lines[i + 1]) == 0 ? 2 : 1);
    return next < lines.size() && count_numbers(lines[next]) >= 2 &&
           lines[next].cells.size() == cells.size() &&
           (next == i + 1 || names.match(lines[i + 1], nullptr).size() < 2);
  }

  /// Metadata does not stand amid the data, in the same form.
  void pass_over(std::size_t i, bool follows_data) {
    const TextRow &row = lines[i];
    if (!blocks.empty() && (follows_data || blocks.back().rows.empty()) &&
        !is_label(row.cells[0]) && row.cells.size() == blocks.back().headings.cells.size() &&
        count_known_numbers(row) > 0 && (i + 1 == lines.size() || is_data(lines[i + 1])))
      throw InputError({path, row.line, ""},
                       in_quotes(row.cells[0].substr(0, 80)) + " is no number.");
    if (heads_an_unknown_table(i))
      blocks.push_back({row, {}, ""});
    else if (count_numbers(row) == 0 && row.cells.size() <= 2 && row.cells.back()[0] != '[')
      title = row.cells.back().substr(0, 80);
  }

  const std::string &path;
  const ColumnNames &names;
  char separator;
  std::vector<FileLine> lines;
  std::string title;
  bool is_in_data = false;
};

/// A number that can be read in one way only decides.
char decimal_mark_of(const std::vector<RawBlock> &blocks, const std::string &path) {
  std::optional<std::pair<unsigned, std::string>> ambiguous;
  for (const RawBlock &block : blocks)
    for (const TextRow &row : block.rows)
      for (const auto &[column, match] : block.matches) {
        const std::string cell = row.cell(match.place);
        const std::optional<double> with_point = cell_number(cell, '.'),
                                    with_comma = cell_number(cell, ',');
        if (with_point.has_value() != with_comma.has_value())
          return with_point ? '.' : ',';
        if (with_point != with_comma && !ambiguous && cell.find(',') != std::string::npos)
          ambiguous = {row.line, cell};
      }
  if (ambiguous)
    throw InputError({path, ambiguous->first, ""},
                     in_quotes(ambiguous->second) +
                         " may have a decimal mark or a mark for thousands. Under Fit, give a "
                         "subsection with the name of this file a Decimal mark.");
  return '.';
}

/// None if it has no number at all, as a column with the time of day.
std::optional<std::vector<double>> numbers_in(const RawBlock &block,
                                              const ColumnNames::Match &match, char mark,
                                              const std::string &path) {
  if (std::none_of(block.rows.begin(), block.rows.end(),
                   [&](const TextRow &row) { return is_numeric(row.cell(match.place)); }))
    return std::nullopt;
  std::vector<double> numbers;
  for (const TextRow &row : block.rows) {
    const std::string cell = row.cell(match.place);
    if (std::isnan(numbers.emplace_back(cell_number(cell, mark).value_or(NAN))) && !is_gap(cell))
      throw InputError({path, row.line, ""},
                       "The column " + in_quotes(match.heading) + " has " +
                           in_quotes(cell.substr(0, 80)) +
                           formatted(", which is no number with a decimal %s.",
                                     mark == '.' ? "point" : "comma"));
  }
  return numbers;
}

} // namespace

DataBlocks::DataBlocks(const std::string &path, const ColumnNames &names,
                       std::optional<char> decimal_mark) {
  const std::string text = decoded_text(read_input(path, most_megabytes, {path, 0, ""}), path);
  const std::vector<RawBlock> found = BlockFinder(text, path, names).blocks;
  const char mark = decimal_mark ? *decimal_mark : decimal_mark_of(found, path);
  for (const RawBlock &raw : found) {
    Experiment::MeasuredBlock block = {
        "interval " + std::to_string(blocks.size() + 1), raw.title, {}, {}};
    std::vector<std::string> unused = raw.headings.cells;
    for (const auto &[column, match] : raw.matches) {
      std::optional<std::vector<double>> numbers = numbers_in(raw, match, mark, path);
      if (!numbers)
        continue;
      Unit unit;
      try {
        unit = names.conversion(column, match, {path, raw.headings.line, ""});
      } catch (const InputError &error) {
        unconverted.emplace(column, error.what());
        ignored.insert(in_quotes(match.heading));
        numbers->assign(numbers->size(), NAN);
      }
      if (!unit.is_si())
        converted.insert(in_quotes(match.heading) + " from " + match.unit + " to " +
                         names.unit_of(column));
      for (double &number : *numbers)
        number = unit.in_si(number);
      block.columns[column] = *numbers;
      block.headings[column] = match.heading;
      unused[match.place].clear();
    }
    for (const std::string &heading : unused)
      if (!heading.empty() && !is_label(heading))
        ignored.insert(in_quotes(heading));
    if (!block.columns.empty())
      blocks.push_back(block);
  }
}

} // namespace convecta::internal
