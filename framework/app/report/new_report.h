// The choice of the plugin that writes a report.
#pragma once

#include "input/reader.h"
#include "plugins/registry.h"

#include <convecta/advanced/report.h>

namespace convecta::internal {

inline std::unique_ptr<Report> new_report() {
  Section defaults;
  const Scope no_constants;
  Reader reader(defaults, no_constants);
  Parameters in(reader);
  return create<Report>(named_plugin(Report::kind, "report", {}), in);
}

} // namespace convecta::internal
