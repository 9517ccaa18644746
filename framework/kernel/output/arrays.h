// The fields and quantities that the output shows, and where it shows them.
#pragma once

#include "plugins/point_scratch.h"

#include <convecta/advanced/output_format.h>

namespace convecta::internal {

struct Arrays {
  /// One component. It is NaN where it does not exist, which ParaView leaves out of ranges.
  using Column = std::function<double(const Point &, const RegionModel &)>;

  using Array = OutputFields::Array;

  explicit Arrays(const PluginSet &plugins);

  /// Beside a moving mesh, a body is drawn as it is displaced.
  Coordinates place(const Point &at, const PointScratch &scratch) const;

  std::vector<Array> arrays;
  std::vector<Column> columns;

private:
  void name(const std::string &array, std::size_t size) {
    arrays.push_back({array, columns.size(), size});
  }

  bool mesh_moves;
};

} // namespace convecta::internal
