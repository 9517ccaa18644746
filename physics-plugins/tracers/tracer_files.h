// What a set of tracers writes, into the folder `tracers` of the output.
#pragma once

#include "swarm.h"

#include <filesystem>

namespace convecta {

/// All members are collective.
class TracerFiles {
public:
  /// The integrals' names head their columns.
  TracerFiles(const std::string &output_folder, const std::string &name,
              std::vector<std::string> integrals);

  /// Those of an earlier run.
  void remove() const;

  /// NAME.csv, with a row for each tracer.
  void write_table(const Swarm &swarm) const;

  /// NAME-paths.vtu
  void write_paths(const std::vector<double> &paths) const;

  /// The places of the tracers at the last of these times, and NAME.pvd, which lists all.
  void write_frame(const Swarm &swarm, const std::vector<double> &times) const;

private:
  std::filesystem::path folder;
  std::string stem;
  std::vector<std::string> integrals;
};

} // namespace convecta
