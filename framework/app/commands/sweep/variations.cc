#include "app/commands/sweep/variations.h"

#include "input/text_rows.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace convecta::internal {
namespace {

constexpr std::size_t most_sweep_rows = 100000, most_megabytes_of_rows = 10;

/// FROM:TO:COUNT, or with :log. None if the text does not start with two numbers and colons.
std::optional<std::vector<std::string>> values_of_range(const std::string &text,
                                                        const Origin &origin) {
  const std::vector<std::string> parts = split(text, ":");
  if (parts.size() < 2 || !plain_number(parts[0]) || !plain_number(parts[1]))
    return std::nullopt;
  const double from = plain_number(parts[0]).value_or(0), to = plain_number(parts[1]).value_or(0),
               count = parts.size() > 2 ? plain_number(parts[2]).value_or(0) : 0;
  const bool is_geometric = parts.size() == 4 && parts[3] == "log";
  if (parts.size() != (is_geometric ? 4U : 3U) || count < 2 || count > most_sweep_rows ||
      count != std::floor(count))
    throw InputError(origin, "Write a range as FROM:TO:COUNT or FROM:TO:COUNT:log, where COUNT is "
                             "the number of values, from 2 to 100000.");
  if (is_geometric && !(to / from > 0 && std::isfinite(to / from)))
    throw InputError(origin, "The ends of a logarithmic range need the same sign, and are not 0.");
  std::vector<std::string> values;
  const auto last = static_cast<unsigned>(count) - 1;
  for (unsigned k = 0; k <= last; ++k) {
    const double value = is_geometric ? from * std::pow(to / from, 1.0 * k / last)
                                      : (from * (last - k) + to * k) / last;
    const bool is_zero = !is_geometric && std::abs(value) < 1e-14 * std::abs(to - from);
    values.push_back(formatted("%.14g", is_zero ? 0 : value));
  }
  return values;
}

std::vector<std::vector<std::string>> values_of_list(const std::string &text,
                                                     const Origin &origin) {
  const bool has_semicolons = text.find(';') != std::string::npos;
  std::vector<std::string> items = split(text, has_semicolons ? ";" : ",");
  if (has_semicolons && items.back().empty())
    items.pop_back();
  if (items.empty() || std::count(items.begin(), items.end(), "") > 0)
    throw InputError(origin, "A value is missing. Write --vary NAME=1,2,3.");
  std::vector<std::vector<std::string>> rows;
  for (const std::string &item : items)
    for (const std::string &value : values_of_range(item, origin).value_or(std::vector{item}))
      rows.push_back({value});
  return rows;
}

/// The same for all spellings. Constants tell upper from lower case, and other entries do not.
std::string entry_key(const std::string &name) {
  const std::vector<std::string> path = split(name, "/");
  if (path.size() == 1 || (path.size() == 2 && folded(path[0]) == "constants"))
    return path.back();
  return folded(joined(path, "/"));
}

/// The names, and then the values.
std::vector<std::vector<std::string>> rows_of_file(const std::string &path) {
  const std::string text =
      decoded_text(read_input(path, most_megabytes_of_rows, {"--rows", 0, ""}), path);
  char separator = ',';
  for (const char other : {';', '\t'})
    if (const std::vector<TextRow> found = rows_of(text, other);
        !found.empty() && found[0].cells.size() > 1)
      separator = other;
  std::vector<std::vector<std::string>> rows;
  for (const TextRow &row : rows_of(text, separator)) {
    std::vector<std::string> &cells = rows.emplace_back(row.cells);
    std::transform(cells.begin(), cells.end(), cells.begin(), without_apostrophe);
    if (cells.size() != rows[0].size() || std::count(cells.begin(), cells.end(), "") > 0)
      throw InputError({path, row.line, ""},
                       formatted("This row needs %zu cells, none of them empty. A value with a "
                                 "comma needs quotes.",
                                 rows[0].size()));
  }
  if (rows.size() < 2 || plain_number(rows[0][0]))
    throw InputError({path, 0, ""}, "This needs a row of names, and then a row for each run.");
  return rows;
}

} // namespace

std::optional<double> plain_number(const std::string &text) {
  char *end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  return !text.empty() && *end == '\0' && std::isfinite(number) ? std::optional(number)
                                                                : std::nullopt;
}

std::string without_apostrophe(const std::string &cell) {
  return cell.rfind('\'', 0) == 0 && cell.find_first_of("=+-@") == 1 ? cell.substr(1) : cell;
}

Variations::Variations(const CommandLine::Sweep &options) {
  if (options.rows_file) {
    const std::vector<std::vector<std::string>> table = rows_of_file(*options.rows_file);
    multiply(table[0], {table.begin() + 1, table.end()}, {*options.rows_file, 0, ""});
  }
  for (const std::string &variation : options.variations) {
    const Origin origin = {"--vary " + variation, 0, ""};
    const std::size_t equals = variation.find('=');
    if (equals == std::string::npos || variation.find_first_of("\r\n") != std::string::npos)
      throw InputError(origin, "Write --vary NAME=1,2,3 or --vary NAME=FROM:TO:COUNT.");
    multiply({trimmed(variation.substr(0, equals))},
             values_of_list(variation.substr(equals + 1), origin), origin);
  }
}

void Variations::multiply(const std::vector<std::string> &more_names,
                          const std::vector<std::vector<std::string>> &more_rows,
                          const Origin &origin) {
  for (const std::string &name : more_names) {
    const auto is_same = [&](const std::string &other) {
      return entry_key(other) == entry_key(name);
    };
    if (folded(name) == "output directory")
      throw InputError(origin, "The sweep names the folder of each run by itself.");
    if (name.empty() || name.find('=') != std::string::npos)
      throw InputError(origin, in_quotes(name) + " is not the name of a constant or an entry.");
    if (std::any_of(names.begin(), names.end(), is_same))
      throw InputError(origin, in_quotes(name) + " is varied twice.");
    names.push_back(name);
  }
  if (rows.size() * more_rows.size() > most_sweep_rows)
    throw InputError(origin, formatted("A sweep has at most %zu runs.", most_sweep_rows));
  for (const std::vector<std::string> &first : std::exchange(rows, {}))
    for (const std::vector<std::string> &rest : more_rows) {
      rows.push_back(first);
      rows.back().insert(rows.back().end(), rest.begin(), rest.end());
    }
}

std::vector<std::string> Variations::assignments(std::size_t row) const {
  std::vector<std::string> all(names.size());
  for (std::size_t k = 0; k < names.size(); ++k)
    all[k] = names[k] + "=" + rows[row][k];
  return all;
}

std::optional<std::size_t> Variations::neighbour(std::size_t row) const {
  std::optional<std::size_t> best;
  std::size_t fewest = names.size() + 1;
  for (std::size_t other = row; other-- > 0 && fewest > 1;) {
    std::size_t differences = 0;
    for (std::size_t k = 0; k < names.size(); ++k)
      differences += rows[other][k] != rows[row][k] ? 1 : 0;
    if (differences > 0 && differences < fewest) {
      fewest = differences;
      best = other;
    }
  }
  return best;
}

} // namespace convecta::internal
