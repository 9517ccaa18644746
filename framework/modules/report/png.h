// Pictures for an HTML page.
#pragma once

#include <convecta/advanced/report.h>

namespace convecta::report {

/// A data address with the PNG of these pixels, which run row by row from the top.
std::string png_address(unsigned width, const std::vector<Colour> &pixels);

} // namespace convecta::report
