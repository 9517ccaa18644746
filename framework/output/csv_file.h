// A table of numbers with a header row, which grows on disk row by row.
#pragma once

#include <fstream>
#include <string>
#include <vector>

namespace convecta::internal {

/// Collective; the first rank writes.
class CsvFile {
public:
  CsvFile(std::string path, const std::vector<std::string> &columns);

  void add_rows(const std::vector<std::vector<double>> &rows);

private:
  void write(const std::string &text);

  std::string path;
  std::ofstream file;
};

} // namespace convecta::internal
