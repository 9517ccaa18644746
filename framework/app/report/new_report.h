// The choice of the plugin that writes a report.
#pragma once

#include "plugins/registry.h"

#include <convecta/advanced/report.h>

namespace convecta::internal {

inline std::unique_ptr<Report> new_report() { return create_with_defaults<Report>("report"); }

} // namespace convecta::internal
