// A part of a run's report that an analysis has asked for.
#pragma once

#include "app/report/pictures.h"

namespace convecta::internal {

struct Chapter {
  std::string heading;
  std::vector<std::string> columns;
  std::vector<Report::Row> rows = {};
  Gallery gallery = {};
};

} // namespace convecta::internal
