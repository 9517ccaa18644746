// A table of numbers with a header row, which grows on disk row by row.
#pragma once

#include <fstream>
#include <string>
#include <vector>

namespace convecta::internal {

/// Collective; the first rank writes.
class CsvFile {
public:
  /// Starts with a header, or with all that an earlier run had written.
  CsvFile(std::string path, std::string text);

  static std::string header(const std::vector<std::string> &columns);

  void add_rows(const std::vector<std::vector<double>> &rows);

  /// Read back from the text.
  std::vector<std::vector<double>> rows() const;

  std::string text; ///< All of it, on the first rank.

private:
  std::string path;
  std::ofstream file;
};

} // namespace convecta::internal
