#include "output/csv_file.h"

#include "runtime/errors.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <cmath>

namespace convecta::internal {
namespace {

/// Quoted as in RFC 4180. An apostrophe keeps a spreadsheet from running a name as a formula.
std::string header_cell(const std::string &name) {
  std::string text = name.find_first_of("=+-@") == 0 ? "'" + name : name;
  if (text.find_first_of(",;\"\t\r") == std::string::npos)
    return text;
  for (std::size_t i = 0; (i = text.find('"', i)) != std::string::npos; i += 2)
    text.insert(i, 1, '"');
  return in_quotes(text);
}

} // namespace

CsvFile::CsvFile(std::string file_path, const std::vector<std::string> &columns)
    : path(std::move(file_path)) {
  if (ranks::is_first())
    file.open(path);
  std::vector<std::string> cells;
  cells.reserve(columns.size());
  for (const std::string &column : columns)
    cells.push_back(header_cell(column));
  write(joined(cells, ",") + "\n");
}

void CsvFile::add_rows(const std::vector<std::vector<double>> &rows) {
  std::string text;
  for (const std::vector<double> &row : rows)
    for (std::size_t i = 0; i < row.size(); ++i)
      text += (std::isnan(row[i]) ? "nan" : formatted("%.15g", row[i])) +
              (i + 1 < row.size() ? "," : "\n");
  write(text);
}

void CsvFile::write(const std::string &text) {
  ranks::on_first([&] {
    if (!(file << text << std::flush))
      throw RunError("Cannot write " + in_quotes(path) + ".");
  });
}

} // namespace convecta::internal
