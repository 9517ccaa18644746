// The plugin kind that turns headings, tables, plots and pictures into the report of a command.
#pragma once

#include <convecta/parameters.h>
#include <convecta/plugin.h>

#include <array>
#include <filesystem>

namespace convecta {
inline namespace advanced {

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

  std::string title, x_label;
  std::vector<Line> lines = {};
  std::array<Scale, 2> scales = {Scale::automatic, Scale::automatic};
};

/// Red, green and blue.
using Colour = std::array<unsigned char, 3>;

struct Picture {
  std::string title;
  unsigned width;
  std::vector<Colour> pixels;     ///< Row by row from the top.
  double low, high;               ///< The values at the ends of the scale.
  std::vector<Colour> scale = {}; ///< At even steps from the one to the other.
};

/// The commands use the plugin named "report", on the first rank. All that it is given may have
/// been typed by a user, and must stay text.
class Report : public Plugin {
public:
  static constexpr const char *kind = "report";
  using Input = Parameters;

  enum class Tone { plain, good, bad };

  struct Row {
    std::vector<std::string> cells;
    Tone tone = Tone::plain;
  };

  /// It is left out if nothing follows it.
  virtual void heading(const std::string &text) = 0;

  virtual void paragraph(const std::string &text, Tone tone) = 0;

  /// Nothing is added for a table with no row, or a plot with no finite point.
  virtual void table(const std::vector<std::string> &columns, const std::vector<Row> &rows) = 0;
  virtual void plot(const Plot &plot) = 0;

  virtual void picture(const Picture &picture) = 0;

  /// Text in a fixed width, which may be folded away unless it `is_open`.
  virtual void listing(const std::string &summary, const std::string &text, bool is_open) = 0;

  /// Returns the path of the file.
  virtual std::filesystem::path write(const std::string &title,
                                      const std::filesystem::path &folder) const = 0;
};

} // namespace advanced
} // namespace convecta
