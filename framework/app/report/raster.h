// Triangles with several values at their corners, turned into one picture for each value.
#pragma once

#include "app/report/lines.h"

#include <convecta/advanced/report.h>

namespace convecta::internal {

/// The scale runs from 0 to 1, and gets lighter all the way.
Colour colour_at(double share);

class Raster {
public:
  struct Corner {
    std::array<double, 3>
        place; ///< In pixels from the top left, and then a depth, which grows toward the eye.
    std::vector<float> values;
  };

  Raster(unsigned width, unsigned height, std::size_t n_values);

  /// `light` is a factor on the colours.
  void fill(const Corner &a, const Corner &b, const Corner &c, double light);

  /// An edge of the mesh. It shows unless a triangle is nearer by more than the slack.
  void stroke(const std::array<double, 3> &from, const std::array<double, 3> &to, double slack);

  /// Gives the first rank the nearest of what all have drawn. Collective.
  void merge();

  enum class Lines { edges, contours, streamlines };

  /// It has no pixels if that value is nowhere finite. Streamlines follow the next two values.
  Picture picture(const std::string &title, std::size_t value, Lines lines) const;

private:
  enum Channel { depth, brightness, edge, first_value };

  PixelField field(std::size_t value) const;

  unsigned width, height;
  std::size_t n_channels;
  std::vector<float> channels;  ///< Pixel by pixel.
  std::vector<double> extremes; ///< For each value, minus the least and then the greatest.
};

} // namespace convecta::internal
