// The fields of a run, moment by moment, as the output format writes them.
#pragma once

#include "assembly/system.h"

#include <convecta/advanced/output_format.h>

namespace convecta::internal {

/// All members are collective.
class Frames {
public:
  Frames(std::shared_ptr<const OutputFormat> format, std::filesystem::path folder)
      : format(std::move(format)), folder(std::move(folder)) {}

  /// Throws if a quantity asked for exists on no cell, or cannot be evaluated.
  static void validate(const System &system, const Values &x);

  /// Keeps that many frames of an earlier run in the folder, and removes the others.
  void start(std::vector<double> earlier_times);

  void add(const System &system, const Values &x, double time);

  std::vector<double> times;

private:
  std::shared_ptr<const OutputFormat> format;
  std::filesystem::path folder;
};

} // namespace convecta::internal
