#include "app/commands/fit/measurements.h"

#include "app/commands/fit/data_blocks.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

using Block = Experiment::MeasuredBlock;

std::vector<Block> chosen_blocks(const std::vector<Block> &all, const FileSettings &settings) {
  if (settings.intervals.empty())
    return all;
  std::vector<Block> chosen;
  for (const double number : settings.intervals) {
    if (number > static_cast<double>(all.size()) || number != std::floor(number))
      throw InputError(settings.origin, formatted("The file has no interval %g, but %zu in all.",
                                                  number, all.size()));
    chosen.push_back(all[static_cast<std::size_t>(number) - 1]);
  }
  return chosen;
}

[[noreturn]] void reject_headings(const std::string &path, const Experiment &experiment,
                                  const std::string &test, const std::set<std::string> &ignored) {
  std::string forms;
  for (const Curve &form : experiment.repeatable())
    if (const auto outputs = form.columns.begin() + form.n_inputs;
        test.empty() || test == form.name)
      forms += "\n  " + joined({form.columns.begin(), outputs}) + "; and any of " +
               joined({outputs, form.columns.end()});
  throw InputError(
      {path, 0, ""},
      "The columns need one of these sets of headings:" + forms +
          (ignored.empty() ? ""
                           : "\nThese are not known: " + joined({ignored.begin(), ignored.end()})));
}

/// A ratio to the model needs a value other than 0, with the sign that most have. Returns how many
/// are left out.
std::size_t leave_out_noise(Curve &curve, std::size_t column, const std::string &path) {
  std::size_t n_left_out = 0, n_measured = 0;
  double signs = 0;
  for (const std::vector<double> &row : curve.rows) {
    n_measured += std::isnan(row[column]) ? 0 : 1;
    signs += row[column] > 0 ? 1 : row[column] < 0 ? -1 : 0;
  }
  const bool has_both_directions =
      std::any_of(curve.rows.begin(), curve.rows.end(), [&](const auto &row) {
        return *std::min_element(row.data(), row.data() + curve.n_inputs) < 0;
      });
  for (std::vector<double> &row : curve.rows)
    if (row[column] == 0 || (!has_both_directions && row[column] * (signs < 0 ? -1 : 1) < 0)) {
      row[column] = NAN;
      ++n_left_out;
    }
  const auto has_value = [&](const std::vector<double> &row) {
    return std::any_of(row.begin() + curve.n_inputs, row.end(),
                       [](double x) { return !std::isnan(x); });
  };
  if (n_measured > 0 && std::none_of(curve.rows.begin(), curve.rows.end(), has_value))
    throw InputError({path, 0, ""}, "Errors are taken as relative, so " +
                                        in_quotes(curve.columns[column]) +
                                        " cannot be 0 throughout " + curve.source + ".");
  return n_left_out;
}

void clean(Curve &curve, const std::string &path, Log &log) {
  const std::size_t n_rows = curve.rows.size();
  const auto lacks_input = [&](const std::vector<double> &row) {
    return std::any_of(row.begin(), row.begin() + curve.n_inputs,
                       [](double x) { return std::isnan(x); });
  };
  curve.rows.erase(std::remove_if(curve.rows.begin(), curve.rows.end(), lacks_input),
                   curve.rows.end());
  std::size_t n_values = 0;
  for (std::size_t c = curve.n_inputs; c < curve.columns.size() && !curve.may_change_sign; ++c)
    n_values += leave_out_noise(curve, c, path);
  std::string text = path + ", " + curve.source + ": " + curve.name;
  if (curve.rows.size() < n_rows)
    text += formatted(
        "; %zu of %zu rows are left out, as they lack an input or miss the one that is held",
        n_rows - curve.rows.size(), n_rows);
  if (n_values > 0)
    text += formatted("; %zu values are left out, as they are 0 or have the other sign", n_values);
  log.line(text);
  curve.source = path + ", " + curve.source;
}

} // namespace

FileSettings::FileSettings(Reader &reader, const std::vector<std::string> &tests) {
  Parameters in(reader);
  std::vector<std::string> choices = {"automatic"};
  for (const std::string &name : tests)
    if (std::count(choices.begin(), choices.end(), name) == 0)
      choices.push_back(name);
  test = in.choice("Test", "What the file holds.", choices);
  if (test == choices[0])
    test.clear();
  intervals = in.numbers("Intervals", "", "Those to fit, counted from 1; by default all.", 0, "",
                         at_least(1));
  origin = reader.origin_of("Intervals");
  weight = in.number("Weight", "", "A factor on its errors.", 1, positive);
  const std::string mark =
      in.choice("Decimal mark", "That of its numbers.", {"auto", "point", "comma"});
  if (mark != "auto")
    decimal_mark = mark == "point" ? '.' : ',';
  reader.section.reject_unread();
}

std::vector<Curve> read_measurements(const std::string &path, const Experiment &experiment,
                                     const FileSettings &settings, Log &log) {
  const DataBlocks file(path, ColumnNames(experiment), settings.decimal_mark);
  const std::vector<Block> blocks = chosen_blocks(file.blocks, settings);
  std::vector<Curve> curves = experiment.recognize_curves(blocks, settings.test);
  for (const auto &[column, why] : file.unconverted)
    if (curves.empty() ||
        std::any_of(curves.begin(), curves.end(), [&column = column](const Curve &curve) {
          return std::count(curve.columns.begin(), curve.columns.end(), column) > 0;
        }))
      throw InputError(why);
  if (curves.empty())
    reject_headings(path, experiment, settings.test, file.ignored);
  for (Curve &curve : curves)
    clean(curve, path, log);
  // A block that is refused on its own has made sense among the others.
  for (const Block &block : blocks)
    Complaints().attempt([&] {
      if (experiment.recognize_curves({block}, settings.test).empty())
        log.warn(path + block.source,
                 path + ", " + block.source + " is left out, as its columns fit no test.");
    });
  if (!file.ignored.empty())
    log.note("These columns of " + path +
             " are not used: " + joined({file.ignored.begin(), file.ignored.end()}) + ".");
  if (!file.converted.empty())
    log.note("Converted in " + path + ": " +
             joined({file.converted.begin(), file.converted.end()}) + ".");
  curves.erase(std::remove_if(curves.begin(), curves.end(),
                              [](const Curve &curve) { return curve.rows.empty(); }),
               curves.end());
  return curves;
}

} // namespace convecta::internal
