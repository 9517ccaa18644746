// solution.pvd, and the VTU files with high-order cells that it lists.
#pragma once

#include "assembly/system.h"

#include <filesystem>

namespace convecta::internal {

/// All members are collective.
class VtuSeries {
public:
  explicit VtuSeries(std::filesystem::path folder) : folder(std::move(folder)) {}

  /// Throws if a quantity asked for exists on no cell, or cannot be evaluated.
  static void validate(const System &system, const Values &x);

  /// Keeps that many frames of an earlier series in the folder, and removes the others.
  void start(std::vector<double> earlier_labels);

  /// `label` is the time in ParaView.
  void add(const System &system, const Values &x, double label);

  std::vector<double> labels;

private:
  void write_list() const;

  std::filesystem::path folder;
};

} // namespace convecta::internal
