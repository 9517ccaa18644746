#include "app/commands/fit/fit_command.h"

#include "app/commands/bench.h"
#include "app/commands/fit/measurements.h"
#include "app/report/new_report.h"
#include "plugins/registry.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/least_squares.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Whether the data determine a constant is judged for a scatter of at least this.
constexpr double least_scatter = 1e-3;

/// A greater scatter gets a warning.
constexpr double poor_scatter = 0.08;

/// In a curve that changes its sign, smaller values count as if they were this share of the
/// largest.
constexpr double least_share_of_peak = 0.05;

std::string file_name_of(const std::string &path) {
  return std::filesystem::path(path).filename().string();
}

/// A constant is its start times exp(parameter - 1), so it keeps its sign. The residuals are
/// logarithms too.
class Fit {
public:
  Fit(Section &root, const std::vector<std::string> &files, Log &log) : root(root), log(log) {
    const Scope scope(root);
    Reader reader(root.enter("Fit"), scope);
    Parameters in(reader);
    const FitSettings settings(reader);
    names = settings.constants;
    experiment = find_plugin(Experiment::kind, settings.experiment);

    Bench bench(root, *experiment);
    bench.write_notes(root, log);
    read_files(reader, files, bench.experiment());
    reduction = bench.reduce(data);
    for (const std::string &warning : reduction.warnings)
      log.warn(warning, warning);
    material = bench.input.material;
    set_material_entries();
    read_starts(reader);
    if (!names.empty())
      leave_out_what_the_law_lacks();

    const std::vector<double> first = residuals(std::vector<double>(names.size(), 1));
    if ((names.empty() && reduction.tables.empty()) || first.size() <= names.size())
      in.reject("Constants", "Name at least one, and fewer than there are measured values.");
    if (!names.empty() &&
        !std::all_of(first.begin(), first.end(), [](double value) { return std::isfinite(value); }))
      in.reject("Constants", "At the first guess, some values are not finite, or are zero, or have "
                             "another sign than the data" +
                                 place_of_first_failure() + ".");
    n_values = first.size();
  }

  /// Returns the lines to paste into a case.
  std::string solve() {
    std::string text;
    for (const std::string &remark : reduction.remarks)
      text += "# " + remark + "\n";
    if (names.empty())
      return text + material_lines();
    const LeastSquares best(
        [&](const std::vector<double> &trial) {
          try {
            return residuals(trial);
          } catch (const InputError &) {
            // The law refuses these values, so the step was too long.
            return std::vector<double>(n_values, NAN);
          }
        },
        std::vector<double>(names.size(), 1));
    parameters = best.parameters;
    if (!best.has_converged)
      throw RunError(
          "The fit did not converge. Try a closer first guess, or fewer constants. It got to\n" +
          constant_lines(best));
    if (best.scatter > poor_scatter)
      log.warn("scatter",
               formatted("The law misses the data by %.0f %% on the whole. Look at the plots.",
                         100 * best.scatter));
    return text +
           formatted("# %zu values are met with a scatter of %.2g %%. "
                     "Uncertainties are one standard deviation.\n",
                     n_values, 100 * best.scatter) +
           constant_lines(best) + material_lines();
  }

  void plot(Report &page) {
    const std::vector<Curve> fitted = predictions(parameters);
    for (std::size_t k = 0; k < data.size(); ++k) {
      const Curve &curve = data[k];
      page.heading(curve.source + ": " + curve.name);
      for (std::size_t c = curve.n_inputs; c < curve.columns.size(); ++c) {
        if (greatest(curve, c) == 0)
          continue;
        Plot plot = {curve.columns[c] + ", measured and fitted",
                     curve.abscissa.empty() ? curve.columns[curve.n_inputs - 1] : curve.abscissa,
                     lines_of(fitted[k], c)};
        for (const Plot::Line &line : lines_of(curve, c))
          plot.lines.push_back({"", line.points, false, line.colour});
        page.plot(plot);
      }
    }
  }

  Experiment::DataReduction reduction;

private:
  void read_files(Reader &reader, const std::vector<std::string> &files, const Experiment &plugin) {
    std::vector<std::string> tests;
    for (const Curve &form : plugin.repeatable())
      tests.push_back(form.name);
    for (const Section &section : reader.section.sections)
      if (std::none_of(files.begin(), files.end(), [&](const std::string &file) {
            return folded(file_name_of(file)) == folded(section.name);
          }))
        log.warn(section.origin.path,
                 section.origin.path + " is not used, as no file has that name.");
    for (const std::string &file : files) {
      Reader own(reader.section.enter(file_name_of(file)), reader.scope);
      const FileSettings settings(own, tests);
      for (const Curve &curve : read_measurements(file, plugin, settings, log)) {
        data.push_back(curve);
        weights.push_back(settings.weight);
      }
    }
  }

  void set_material_entries() {
    for (const auto &[path, value] : reduction.material_entries) {
      const std::vector<std::string> parts = split(path, "/");
      Section *section = material;
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        section = &section->enter(parts[i]);
      section->set(parts.back(), value, section->origin);
    }
  }

  void read_starts(Reader &reader) {
    const Parameters in(reader);
    const Bench bench(root, *experiment);
    const std::vector<std::string> known = reader.scope.constant_names();
    for (const std::string &name : names) {
      if (std::count(known.begin(), known.end(), name) == 0)
        in.reject("Constants",
                  "There is no constant " + in_quotes(name) + "." + suggestion(name, known));
      if (!bench.plugins.scope.was_used(name) || std::count(names.begin(), names.end(), name) > 1)
        in.reject("Constants",
                  "The material does not use " + in_quotes(name) + ", or it is named twice.");
      if (starts.emplace_back(reader.scope.number(name, reader.section.origin)) == 0)
        in.reject("Constants",
                  "Give " + in_quotes(name) + " a first guess of the right sign, and not 0.");
    }
  }

  /// Such as the normal stresses in an export, for a law with no elasticity.
  void leave_out_what_the_law_lacks() {
    const std::vector<Curve> found = predictions(std::vector<double>(names.size(), 1));
    for (std::size_t k = 0; k < data.size(); ++k)
      for (std::size_t c = data[k].n_inputs; c < data[k].columns.size(); ++c) {
        const auto is_zero = [&](const std::vector<double> &row) { return row[c] == 0; };
        if (greatest(data[k], c) == 0 ||
            !std::all_of(found[k].rows.begin(), found[k].rows.end(), is_zero))
          continue;
        log.warn(data[k].columns[c],
                 "The law gives no " + data[k].columns[c] + ", so that column is not fitted.");
        for (std::vector<double> &row : data[k].rows)
          row[c] = NAN;
      }
  }

  std::string place_of_first_failure() {
    const std::vector<Curve> found = predictions(std::vector<double>(names.size(), 1));
    for (std::size_t k = 0; k < data.size(); ++k)
      for (std::size_t i = 0; i < data[k].rows.size(); ++i)
        for (std::size_t c = data[k].n_inputs; c < data[k].columns.size(); ++c)
          if (const double measured = data[k].rows[i][c], value = found[k].rows[i].at(c);
              !std::isnan(measured) &&
              !std::isfinite(data[k].may_change_sign ? value : std::log(value / measured)))
            return ": in " + data[k].source + ", " + data[k].columns[c] +
                   formatted(" is %g for %g", value, measured);
    return "";
  }

  std::string constant_lines(const LeastSquares &best) const {
    std::string text = "subsection Constants\n";
    std::vector<std::string> open;
    const Constants values = constants(best.parameters);
    for (std::size_t i = 0; i < names.size(); ++i) {
      const double value = values.at(names[i]), deviation = best.unit_deviations[i];
      text += formatted("  set %-12s = %-13.7g # ", names[i].c_str(), value);
      if (deviation * std::max(best.scatter, least_scatter) < 1) {
        text += formatted("+- %.2g\n", std::abs(value) * deviation * best.scatter);
        continue;
      }
      std::vector<std::string> partners;
      for (const std::size_t j : best.partners[i])
        partners.push_back(names[j]);
      text += "the data do not determine this" +
              (partners.empty() ? "" : ", except together with " + joined(partners)) + "\n";
      open.push_back(names[i]);
    }
    if (!open.empty())
      log.warn("open constants", "The data do not determine " + joined(open) +
                                     ". Add another kind of test, or fit fewer constants.");
    return text + "end\n";
  }

  std::string material_lines() const {
    if (reduction.material_entries.empty())
      return "";
    Section changes;
    for (const auto &[path, value] : reduction.material_entries) {
      const std::vector<std::string> parts = split(path, "/");
      Section *section = &changes.open("Materials", {}).open(material->name, {});
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        section = &section->open(parts[i], {});
      section->set(parts.back(), value, {});
    }
    std::ostringstream out;
    changes.write(out);
    return out.str();
  }

  Constants constants(const std::vector<double> &trial) const {
    Constants values;
    for (std::size_t i = 0; i < names.size(); ++i)
      values[names[i]] = starts[i] * std::exp(trial[i] - 1);
    return values;
  }

  std::vector<Curve> predictions(const std::vector<double> &trial) {
    Bench bench(root, *experiment, constants(trial));
    std::vector<Curve> curves;
    curves.reserve(data.size());
    for (const Curve &curve : data)
      curves.push_back(bench.repeat(curve));
    return curves;
  }

  /// Of the sizes in a column; 0 if it was not measured.
  static double greatest(const Curve &curve, std::size_t column) {
    double size = 0;
    for (const std::vector<double> &row : curve.rows)
      size = std::fmax(size, std::abs(row[column]));
    return size;
  }

  std::vector<double> residuals(const std::vector<double> &trial) {
    const std::vector<Curve> found = predictions(trial);
    std::vector<double> result;
    for (std::size_t k = 0; k < data.size(); ++k)
      for (std::size_t c = data[k].n_inputs; c < data[k].columns.size(); ++c) {
        const double floor = least_share_of_peak * greatest(data[k], c);
        for (std::size_t i = 0; floor > 0 && i < data[k].rows.size(); ++i)
          if (const double measured = data[k].rows[i][c], value = found[k].rows[i].at(c);
              !std::isnan(measured))
            result.push_back(weights[k] *
                             (data[k].may_change_sign
                                  ? (value - measured) / std::max(std::abs(measured), floor)
                                  : std::log(value / measured)));
      }
    return result;
  }

  Section &root;
  Log &log;
  const Registration *experiment;
  Section *material;
  std::vector<Curve> data;
  std::vector<std::string> names;
  std::vector<double> weights, starts, parameters;
  std::size_t n_values = 0;
};

} // namespace

FitSettings::FitSettings(Reader &reader) {
  Parameters in(reader);
  constants =
      in.list("Constants", "Those to fit. Their values under Constants are the first guess.", "");
  experiment = in.choice("Experiment", "What the data come from.", plugin_names(Experiment::kind));
  reader.section.enter_all();
  reader.section.reject_unread(false);
}

void run_fit(const CommandLine &command_line, Log &log) {
  Section parameters = read_parameters(command_line);
  const auto work = [&](Section &root) {
    Fit fit(root, command_line.data_files, log);
    const std::string text = fit.solve();
    log.line(text);
    const std::filesystem::path folder = make_output_folder(root, command_line);
    write_text_file(folder / "fitted.prm", [&](std::ostream &out) { out << text; });
    const std::unique_ptr<Report> page = new_report();
    page->listing("The constants", text, true);
    for (const Log::Warning &warning : log.warnings)
      page->paragraph(warning.text, Report::Tone::bad);
    for (const Curve &table : fit.reduction.tables) {
      const std::filesystem::path file = folder / (identifier(table.name) + ".csv");
      write_curve(file, table);
      log.line("Wrote " + file.string());
      plot_curve(table, *page);
    }
    fit.plot(*page);
    log.line("Wrote " + (folder / "fitted.prm").string() + " and " +
             page->write("Fit of " + file_name_of(*command_line.file), folder).string());
  };
  ranks::on_first([&] { with_physics_if_possible(parameters, log, work); });
}

} // namespace convecta::internal
