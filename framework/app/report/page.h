// One HTML page that needs no other file and runs no script. All that it is given stays text.
#pragma once

#include "app/report/plot.h"
#include "app/report/raster.h"

#include <filesystem>

namespace convecta::internal {

class Page {
public:
  explicit Page(std::string title) : title(std::move(title)) {}

  /// It is left out if nothing follows it.
  void heading(const std::string &text);

  enum class Tone { plain, good, bad };
  void paragraph(const std::string &text, Tone tone = Tone::plain);

  struct Row {
    std::vector<std::string> cells;
    Tone tone = Tone::plain;
  };
  void table(const std::vector<std::string> &columns, const std::vector<Row> &rows);

  /// Nothing is added for a plot with no finite point.
  void plot(const Plot &plot);
  void picture(const Picture &picture);

  /// Text in a fixed width, which opens on a click.
  void listing(const std::string &summary, const std::string &text, bool is_open = false);

  /// As report.html. Returns the path.
  std::filesystem::path write(const std::filesystem::path &folder) const;

private:
  void add(const std::string &html);

  std::string title, pending_heading, body;
};

} // namespace convecta::internal
