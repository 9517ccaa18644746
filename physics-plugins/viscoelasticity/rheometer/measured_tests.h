// The tests that measurements may come from: their columns, and how the rheometer repeats them.
#pragma once

#include "fluid.h"

namespace convecta::measured_tests {

/// The column temperature may stand before the others.
std::vector<Curve> forms();

std::map<std::string, std::vector<std::string>> other_headings();

/// Tells a test by the columns that it has, and by which of them it holds constant.
std::vector<Curve> recognize(const std::vector<Experiment::MeasuredBlock> &blocks,
                             const std::string &test);

Curve repeat(const Fluid &fluid, Specimen &specimen, Curve curve);

/// The number of columns if there is none.
inline std::size_t place_of(const Curve &curve, const std::string &column) {
  return std::find(curve.columns.begin(), curve.columns.end(), column) - curve.columns.begin();
}

inline bool has_temperature(const Curve &curve) { return curve.columns[0] == "temperature"; }

} // namespace convecta::measured_tests
