// Curves, drawn as SVG.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace convecta::internal {

struct Plot {
  /// An automatic axis is logarithmic if its values are positive and span three decades, or one if
  /// it is the second axis and the first is logarithmic.
  enum class Scale { automatic, linear, logarithmic };

  struct Line {
    std::string name; ///< For the key; empty for none.
    std::vector<std::array<double, 2>> points = {};
    bool is_joined = true;
    int colour = -1; ///< By default, its place among the lines.
  };

  /// The drawing and its key. Empty if there is no finite point.
  std::string html() const;

  std::string title, x_label;
  std::vector<Line> lines = {};
  std::array<Scale, 2> scales = {Scale::automatic, Scale::automatic};
};

} // namespace convecta::internal
