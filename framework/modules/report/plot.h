// Curves, drawn as SVG.
#pragma once

#include <convecta/advanced/report.h>

namespace convecta::report {

/// The drawing and its key. Empty if there is no finite point.
std::string html_of(const Plot &plot);

} // namespace convecta::report
