// Errors, orders and extrapolated values of results on ever finer meshes.
#pragma once

#include <convecta/advanced/report.h>

#include <optional>
#include <string>
#include <vector>

namespace convecta::internal {

/// One result by one way of refining.
struct Series {
  struct Sample {
    double unknowns, seconds, value;
  };

  std::string result, way;
  std::optional<double> exact;
  std::vector<Sample> samples;
};

class ConvergenceTable {
public:
  /// A result without an exact value is compared with the last value of the series that has settled
  /// best.
  ConvergenceTable(const std::vector<Series> &all, unsigned dim);

  std::string text() const;
  std::string csv() const;

  /// The error of each result against the unknowns, and against the time.
  std::vector<Plot> plots() const;

private:
  /// NaN stands for what cannot be told yet.
  struct Row {
    std::string result, way;
    Series::Sample sample;
    double error, order, extrapolated;
  };

  std::vector<Row> rows;
};

} // namespace convecta::internal
