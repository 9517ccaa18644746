// A file of measured data, as curves of an experiment.
#pragma once

#include "input/reader.h"
#include "runtime/log.h"

#include <convecta/advanced/experiment.h>

namespace convecta::internal {

/// The subsection of Fit that has the name of a file.
struct FileSettings {
  FileSettings(Reader &reader, const std::vector<std::string> &tests);

  std::string test; ///< Empty to tell it from the data.
  std::vector<double> intervals;
  double weight;
  std::optional<char> decimal_mark;
  Origin origin;
};

/// With NaN for each value that is not to be fitted. The log tells how the file was read.
std::vector<Curve> read_measurements(const std::string &path, const Experiment &experiment,
                                     const FileSettings &settings, Log &log);

} // namespace convecta::internal
