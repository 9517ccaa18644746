// Pictures for an HTML page.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace convecta::internal {

using Colour = std::array<unsigned char, 3>;

/// A data address with the PNG of these pixels, which run row by row from the top.
std::string png_address(unsigned width, const std::vector<Colour> &pixels);

} // namespace convecta::internal
