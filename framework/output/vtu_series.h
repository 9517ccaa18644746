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

  /// Removes what an earlier series has left in the folder.
  void clear() const;

  /// `label` is the time in ParaView.
  void add(const System &system, const Values &x, double label);

private:
  std::filesystem::path folder;
  std::vector<std::pair<double, std::string>> records;
};

} // namespace convecta::internal
