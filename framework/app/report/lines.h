// Contour lines and streamlines, found on the pixels of a picture.
#pragma once

#include <vector>

namespace convecta::internal {

/// One number for each pixel, row by row from the top. It is not finite where there is nothing.
struct PixelField {
  unsigned width;
  std::vector<float> values;
};

/// Flags the pixels at which the field crosses a tenth of the way from `low` to `high`. A field
/// with only these two values gets the one line between them.
std::vector<char> contour_lines(const PixelField &field, double low, double high);

/// Flags those of evenly spaced lines along a vector, whose components point right and down.
std::vector<char> streamlines(const PixelField &right, const PixelField &down);

} // namespace convecta::internal
