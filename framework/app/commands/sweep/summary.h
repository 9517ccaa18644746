// What a sweep has found: sweep.csv, and the report.
#pragma once

#include "app/commands/sweep/run_record.h"
#include "app/commands/sweep/variations.h"

namespace convecta::internal {

/// There is one record for each row of the variations.
class SweepSummary {
public:
  SweepSummary(const Variations &variations, const std::vector<RunRecord> &records,
               bool is_chained);

  void write_table(const std::filesystem::path &folder) const;
  void write_report(const std::string &title, const std::filesystem::path &folder) const;

private:
  std::string result(std::size_t row, const std::string &name) const;
  std::vector<std::string> columns() const;
  std::vector<std::string> cells(std::size_t row) const;

  const Variations &variations;
  const std::vector<RunRecord> &records;
  bool is_chained;
  std::vector<std::string> result_names;
};

} // namespace convecta::internal
