#include "output/csv_file.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <cmath>
#include <cstring>

namespace convecta::internal {

CsvFile::CsvFile(std::string file_path, std::string first_text)
    : text(std::move(first_text)), path(std::move(file_path)) {
  ranks::on_first([&] {
    write_text_file(path, [&](std::ostream &out) { out << text; });
    file.open(path, std::ios::app);
  });
}

std::string CsvFile::header(const std::vector<std::string> &columns) {
  std::vector<std::string> cells;
  cells.reserve(columns.size());
  for (const std::string &column : columns)
    cells.push_back(csv_text(column));
  return joined(cells, ",") + "\n";
}

std::vector<std::vector<double>> CsvFile::rows() const {
  std::vector<std::vector<double>> result;
  for (const char *next = std::strchr(text.c_str(), '\n'); next != nullptr && next[1] != 0;) {
    if (*next == '\n')
      result.emplace_back();
    char *end = nullptr;
    result.back().push_back(std::strtod(next + 1, &end));
    next = end;
  }
  return result;
}

void CsvFile::add_rows(const std::vector<std::vector<double>> &rows) {
  std::string lines;
  for (const std::vector<double> &row : rows)
    lines += csv_line(row);
  ranks::on_first([&] {
    text += lines;
    if (!(file << lines << std::flush))
      throw RunError("Cannot write " + in_quotes(path) + ".");
  });
}

} // namespace convecta::internal
