#include "input/csv_table.h"

#include "input/text_rows.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <functional>
#include <set>
#include <sstream>
#include <utility>

namespace convecta::internal {
namespace {

class CsvReader {
  using Row = TextRow;

public:
  CsvReader(const std::string &text, const std::string &path)
      : path(path), separator(separator_of(text, path)), rows(rows_of(text, separator)) {
    const std::size_t n_columns = first_numbers()->cells.size();
    for (std::size_t i = 0, end = first_numbers() - rows.cbegin(); separator == ' ' && i < end; ++i)
      rows[i].cells = as_headings(rows[i].cells, n_columns);
    find_commented_headings(text);
    make_room_for_index();
  }

  /// Those of the last row above the numbers that has a cell for each column, unless that holds
  /// only units.
  std::vector<Heading> headings() const {
    std::vector<const Row *> above;
    for (auto row = rows.begin(), end = first_numbers(); row != end; ++row)
      if (row->cells.size() > 1)
        above.push_back(&*row);
    const auto is_unit = [](const std::string &cell) {
      return cell.empty() || cell[0] == '(' || cell[0] == '[' || Unit::named(cell);
    };
    const Row *units = nullptr;
    if (above.size() > 1 &&
        std::all_of(above.back()->cells.begin(), above.back()->cells.end(), is_unit) &&
        above.back()->line == above[above.size() - 2]->line + 1 &&
        !looks_like_names(*above.back())) {
      units = above.back();
      above.pop_back();
    }
    std::vector<Heading> found;
    for (std::size_t i = 0; !above.empty() && i < above.back()->cells.size(); ++i)
      found.emplace_back(above.back()->cells[i], units != nullptr ? units->cell(i) : "");
    // In "T(h)" beside a column h, that is no unit.
    for (Heading &heading : found)
      if (heading.unit && heading.unit->offset == 0 &&
          heading.text == heading.name + "(" + heading.unit_text + ")" &&
          std::any_of(found.begin(), found.end(), [&](const Heading &other) {
            return &other != &heading && other.name == heading.unit_text;
          }))
        heading.drop_unit();
    return found;
  }

  CsvColumns read(const CsvRequest &request) {
    const std::vector<Heading> all = headings();
    const bool is_unnamed = request.columns[0].empty() && request.columns[1].empty();
    const bool has_index = may_have_index(all);
    // With only the values named, an index that has a heading may be meant for the argument.
    const std::size_t first =
        has_index && counts_rows() && (is_unnamed || all[0].text.empty()) ? 1 : 0;
    columns = {column(request.columns[0], first), column(request.columns[1], first + 1)};
    const auto heading = [&](unsigned k) {
      return columns[k] < all.size() ? all[columns[k]] : Heading();
    };
    const bool may_be_a_title = separator == ' ' || are_headings_commented;
    if (is_unnamed && !may_be_a_title && !request.table_name.empty() &&
        heading(0).name == request.table_name &&
        folded(heading(1).name) != folded(request.table_name))
      std::swap(columns[0], columns[1]);
    // Of two columns, the one that is not named is the other.
    for (unsigned k = 0; k < 2; ++k)
      if (columns[0] == columns[1] && request.columns[k].empty() &&
          first_numbers()->cells.size() == first + 2)
        columns[k] = 2 * first + 1 - columns[k];
    if (columns[0] == columns[1])
      fail(0, "The argument and the value are the same column.");
    drop_headings(is_unnamed ? first + 2 : 0);
    const char mark = request.decimal_mark ? *request.decimal_mark : decimal_mark();
    std::array<std::vector<double>, 2> result;
    for (const Row &row : rows)
      for (unsigned k = 0; k < 2; ++k) {
        const std::optional<double> number = cell_number(row.cell(columns[k]), mark);
        if (!number)
          fail(row.line, formatted("Column %zu has ", columns[k] + 1) +
                             in_quotes(row.cell(columns[k]).substr(0, 80)) +
                             formatted(", which is no number with a decimal %s.",
                                       mark == '.' ? "point" : "comma"));
        result[k].push_back(*number);
      }
    if (request.is_ordered)
      put_in_order(result);
    const bool is_by_index = has_index && columns[0] == 0 && request.columns[0].empty();
    return {std::move(result),
            {heading(0), heading(1)},
            is_by_index ? all : std::vector<Heading>(),
            may_be_a_title};
  }

private:
  [[noreturn]] void fail(unsigned line, const std::string &why) const {
    throw InputError({path, line, ""}, why);
  }

  std::vector<Row>::const_iterator first_numbers() const {
    return std::find_if(rows.begin(), rows.end(), [](const Row &row) {
      return std::count_if(row.cells.begin(), row.cells.end(), is_numeric) >= 2;
    });
  }

  /// Many a quantity has the letter of a unit.
  static bool looks_like_names(const Row &row) {
    return std::count(row.cells.begin(), row.cells.end(), "T") > 0;
  }

  /// R leaves its row numbers without a heading, so that the others seem to stand too far left.
  /// Between commas, that cannot be told from a decimal comma.
  void make_room_for_index() {
    const auto numbers = first_numbers();
    if (separator != ',' && numbers != rows.begin() && numbers[-1].cells.size() > 1 &&
        numbers[-1].cells.size() + 1 == numbers->cells.size() && counts_rows() &&
        numbers->cells[0] == "1" && std::all_of(numbers, rows.cend(), [&](const Row &row) {
          return row.cells.size() == numbers->cells.size();
        })) {
      std::vector<std::string> &cells = rows[numbers - rows.begin() - 1].cells;
      cells.insert(cells.begin(), "");
    }
  }

  bool counts_rows() const {
    auto row = first_numbers();
    std::size_t count = row->cells[0] == "0" ? 0 : 1;
    for (; row != rows.end(); ++row)
      if (row->cells[0] != std::to_string(count++))
        return false;
    return true;
  }

  /// Whether the first column may only number the rows.
  bool may_have_index(const std::vector<Heading> &all) const {
    static const std::set<std::string> names = {"index", "idx",       "id",     "i",         "n",
                                                "no",    "no.",       "nr",     "nr.",       "row",
                                                "point", "point no.", "number", "unnamed: 0"};
    return all.size() > 2 && first_numbers()->cells.size() > 2 &&
           ((all[0].text.empty() &&
             first_numbers()->cells[0].find_first_not_of("0123456789") == std::string::npos) ||
            (names.count(folded(all[0].text)) > 0 && counts_rows()));
  }

  /// A comment just above the numbers, with a cell for each of them, has the headings. NumPy writes
  /// them so.
  void find_commented_headings(const std::string &text) {
    if (first_numbers() != rows.begin())
      return;
    std::istringstream in(text);
    std::string line;
    for (unsigned number = 1; number < rows[0].line; ++number)
      std::getline(in, line);
    Row row = {rows[0].line - 1, cells_of(line.substr(line.find('#') + 1), separator)};
    if (separator == ' ')
      row.cells = as_headings(row.cells, rows[0].cells.size());
    are_headings_commented = row.cells.size() == rows[0].cells.size() &&
                             std::none_of(row.cells.begin(), row.cells.end(), is_numeric);
    if (are_headings_commented)
      rows.insert(rows.begin(), row);
  }

  std::size_t column(const std::string &name, std::size_t by_default) const {
    if (name.empty())
      return by_default;
    if (name.size() < 6 && name[0] != '0' &&
        name.find_first_not_of("0123456789") == std::string::npos)
      return std::stoul(name) - 1;
    std::vector<std::string> headings;
    for (auto row = rows.begin(), end = first_numbers(); row != end; ++row) {
      // The letter case counts where it tells two apart, and the unit may be left out.
      const std::array<std::function<bool(const std::string &)>, 4> ways = {
          [&](const std::string &cell) { return cell == name; },
          [&](const std::string &cell) { return folded(cell) == folded(name); },
          [&](const std::string &cell) { return Heading(cell).name == name; },
          [&](const std::string &cell) { return folded(Heading(cell).name) == folded(name); }};
      const auto &fits = *std::find_if(ways.begin(), ways.end() - 1, [&](const auto &way) {
        return std::any_of(row->cells.begin(), row->cells.end(), way);
      });
      const std::size_t count = std::count_if(row->cells.begin(), row->cells.end(), fits);
      if (count > 1)
        fail(row->line,
             "Several columns are headed " + in_quotes(name) + ". Give the number of one.");
      if (count == 1 && row->cells.size() > 1)
        return std::find_if(row->cells.begin(), row->cells.end(), fits) - row->cells.begin();
      headings.insert(headings.end(), row->cells.begin(), row->cells.end());
    }
    fail(0, "No column is headed " + in_quotes(name) + "." + suggestion(name, headings));
  }

  /// A row with one number of the two, just above the data, is a faulty row of data and no heading.
  void drop_headings(std::size_t width) {
    const bool expects_two_columns = width > 0;
    const auto n_numbers = [&](const Row &row) {
      return (is_numeric(row.cell(columns[0])) ? 1 : 0) +
             (is_numeric(row.cell(columns[1])) ? 1 : 0);
    };
    auto first =
        std::find_if(rows.begin(), rows.end(), [&](const Row &row) { return n_numbers(row) == 2; });
    while (first != rows.begin() && n_numbers(first[-1]) == 1)
      --first;
    for (auto heading = rows.begin(); !expects_two_columns && heading != first; ++heading)
      width = heading->cells.size() > 1 ? std::max(width, heading->cells.size()) : width;
    rows.erase(rows.begin(), first);
    if (rows.size() < 2)
      fail(0, "A table needs at least two rows with numbers in its two columns.");
    for (const Row &row : rows)
      if (width > 0 && row.cells.size() > width && (expects_two_columns || separator == ','))
        fail(row.line,
             formatted("This row has %zu cells, not %zu. Name the Argument and Value columns, or "
                       "if these are decimal commas, separate the columns by semicolons.",
                       row.cells.size(), width));
  }

  /// A number that can be read in one way only decides. Between semicolons, 1.234 is not such a
  /// one.
  char decimal_mark() const {
    std::optional<std::pair<unsigned, std::string>> ambiguous;
    for (const Row &row : rows)
      for (const std::size_t k : columns) {
        const std::optional<double> with_point = cell_number(row.cell(k), '.'),
                                    with_comma = cell_number(row.cell(k), ',');
        if (with_point.has_value() != with_comma.has_value())
          return with_point ? '.' : ',';
        if (with_point != with_comma && !ambiguous &&
            (separator == ';' || row.cell(k).find(',') != std::string::npos))
          ambiguous = {row.line, row.cell(k)};
      }
    if (ambiguous)
      fail(ambiguous->first,
           in_quotes(ambiguous->second) +
               " may have a decimal mark or a mark for thousands. Set the table's Decimal mark.");
    return '.';
  }

  void put_in_order(std::array<std::vector<double>, 2> &result) const {
    const std::vector<double> &x = result[0];
    const bool rises = x.back() > x.front();
    for (std::size_t i = 1; i < x.size(); ++i)
      if (x.back() == x.front() || (rises ? x[i] < x[i - 1] : x[i] > x[i - 1]))
        fail(rows[i].line, "The arguments must rise or fall throughout, but " + exact_text(x[i]) +
                               " follows " + exact_text(x[i - 1]) +
                               ". If another column has them, name it as the Argument column.");
      else if (i > 1 && x[i] == x[i - 2])
        fail(rows[i].line, "An argument that is listed twice is a jump, but " + exact_text(x[i]) +
                               " is listed three times.");
    for (unsigned k = 0; !rises && k < 2; ++k)
      std::reverse(result[k].begin(), result[k].end());
  }

  const std::string &path;
  char separator;
  std::vector<Row> rows;
  bool are_headings_commented = false;
  std::array<std::size_t, 2> columns = {};
};

} // namespace

CsvColumns read_csv_columns(const std::string &bytes, const std::string &path,
                            const CsvRequest &request) {
  return CsvReader(decoded_text(bytes, path), path).read(request);
}

std::vector<Heading> read_csv_headings(const std::string &bytes, const std::string &path) {
  return CsvReader(decoded_text(bytes, path), path).headings();
}

} // namespace convecta::internal
