// report.html: one page that needs no other file and runs no script.
#include "plot.h"
#include "png.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <utility>

namespace convecta::report {
namespace {

const char *const style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 1120px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.7em; margin-bottom: .2em; overflow-wrap: anywhere }
h2 { font-size: 1.2em; border-bottom: 1px solid #d5dae1; margin-top: 1.6em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .6em 0 }
th, td { white-space: pre-wrap; text-align: left; padding: .15em 1.6em .15em 0; border-bottom: 1px solid #edf0f3; overflow-wrap: anywhere }
figure { display: inline-block; vertical-align: top; width: 520px; max-width: 100%; margin: .6em 24px .6em 0 }
figcaption { font-weight: 600; overflow-wrap: anywhere }
img, svg { display: block; max-width: 100% }
svg text { font-size: 12px; fill: #3c4654 }
.bar { height: 10px; margin-top: 6px }
.ends { display: flex; justify-content: space-between; font-size: 13px }
.key { font-size: 13px; margin-right: 1em; overflow-wrap: anywhere }
.good { color: #146c2e } .bad { color: #b3261e; font-weight: 600 }
pre { background: #f5f7f9; padding: .8em; overflow-x: auto } summary { cursor: pointer })";

std::string class_of(Report::Tone tone) {
  return tone == Report::Tone::plain  ? ""
         : tone == Report::Tone::good ? " class=\"good\""
                                      : " class=\"bad\"";
}

std::string figure(const std::string &caption, const std::string &content) {
  return "<figure><figcaption>" + escaped_markup(caption) + "</figcaption>" + content + "</figure>";
}

class HtmlReport : public Report {
public:
  explicit HtmlReport(Parameters & /*in*/) {}

  void heading(const std::string &text) override {
    pending_heading = "<h2>" + escaped_markup(text) + "</h2>\n";
  }

  void paragraph(const std::string &text, Tone tone) override {
    add("<p" + class_of(tone) + ">" + escaped_markup(text) + "</p>");
  }

  void table(const std::vector<std::string> &columns, const std::vector<Row> &rows) override {
    if (rows.empty())
      return;
    std::string html = "<table><tr>";
    for (const std::string &column : columns)
      html += "<th>" + escaped_markup(column) + "</th>";
    for (const Row &row : rows) {
      html += "</tr>\n<tr" + class_of(row.tone) + ">";
      for (const std::string &cell : row.cells)
        html += "<td>" + escaped_markup(cell) + "</td>";
    }
    add(html + "</tr></table>");
  }

  void plot(const Plot &plot) override {
    if (const std::string drawing = html_of(plot); !drawing.empty())
      add(figure(plot.title, drawing));
  }

  void picture(const Picture &picture) override {
    std::vector<std::string> stops;
    stops.reserve(picture.scale.size());
    for (const auto &[red, green, blue] : picture.scale)
      stops.push_back(formatted("#%02x%02x%02x", red, green, blue));
    // A narrow range needs all the digits of single precision.
    const int digits = picture.high - picture.low < 1e-2 * std::abs(picture.high) ? 7 : 5;
    const std::string scale =
        picture.low == picture.high
            ? formatted(R"(<div class="ends">%.5g throughout</div>)", picture.low)
            : R"(<div class="bar" style="background: linear-gradient(to right, )" + joined(stops) +
                  ")" +
                  formatted(R"("></div><div class="ends"><span>%.*g</span><span>%.*g</span></div>)",
                            digits, picture.low, digits, picture.high);
    add(figure(picture.title,
               "<img alt=" + in_quotes(escaped_markup(picture.title)) +
                   " src=" + in_quotes(png_address(picture.width, picture.pixels)) +
                   formatted(R"(><div style="max-width: %upx">)", std::max(picture.width, 200U)) +
                   scale + "</div>"));
  }

  void listing(const std::string &summary, const std::string &text, bool is_open) override {
    add((is_open ? "<details open><summary>" : "<details><summary>") + escaped_markup(summary) +
        "</summary><pre>" + escaped_markup(text) + "</pre></details>");
  }

  std::filesystem::path write(const std::string &title,
                              const std::filesystem::path &folder) const override {
    std::filesystem::path path = folder / "report.html";
    write_text_file(path, [&](std::ostream &out) {
      out << "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src "
             "data:; style-src 'unsafe-inline'\">\n<title>"
          << escaped_markup(title) << "</title><style>" << style << "</style></head><body>\n<h1>"
          << escaped_markup(title) << "</h1>\n"
          << body << "</body></html>\n";
    });
    return path;
  }

private:
  void add(const std::string &html) { body += std::exchange(pending_heading, "") + html + "\n"; }

  std::string pending_heading, body;
};

CONVECTA_PLUGIN(HtmlReport, "report", "One HTML page that needs no other file and runs no script.");

} // namespace
} // namespace convecta::report
