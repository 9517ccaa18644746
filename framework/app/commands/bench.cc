#include "app/commands/bench.h"

#include "input/table_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// The entries of the Physics are written for the case's dimension.
ProblemSettings settings_of_bench(Section &root) {
  if (root.enter("Physics").sections.empty() || root.find_entry("Dimension") == nullptr)
    return {3};
  return read_problem_settings(root, Scope(root));
}

std::size_t abscissa_of(const Curve &curve) {
  const auto named = std::find(curve.columns.begin(), curve.columns.end(), curve.abscissa);
  return named != curve.columns.end() ? named - curve.columns.begin() : curve.n_inputs - 1;
}

/// A regularization that the user has not chosen serves the solver on a mesh, and is no part of the
/// material.
constexpr double narrowest_regularization = 1e-6;

bool sets_any(const Section &section, const std::set<std::string> &paths) {
  const auto is_one = [&](const Entry &entry) {
    return !entry.is_default && std::any_of(paths.begin(), paths.end(), [&](const auto &path) {
      return folded(path) == folded(section.path_of(entry.name));
    });
  };
  return std::any_of(section.entries.begin(), section.entries.end(), is_one) ||
         std::any_of(section.sections.begin(), section.sections.end(),
                     [&](const Section &inner) { return sets_any(inner, paths); });
}

/// The input was read, but does not work on a specimen.
class SpecimenError : public InputError {
  using InputError::InputError;
};

template <class Work> auto on_specimen(const Work &work) {
  try {
    return work();
  } catch (const InputError &error) {
    throw SpecimenError(error.what());
  }
}

} // namespace

void with_physics_if_possible(Section &root, Log &log, const std::function<void(Section &)> &work) {
  Section bare = root;
  try {
    work(root);
  } catch (const SpecimenError &error) {
    if (bare.enter("Physics").sections.empty())
      throw;
    bare.enter("Physics").sections.clear();
    try {
      work(bare);
    } catch (const InputError &) {
      throw InputError(error.what());
    }
    log.warn("Physics", "The Physics are left out, as they do not work with no mesh: " +
                            std::string(error.what()));
  }
}

Bench::Bench(Section &root, const Registration &experiment, const Constants &constants)
    : plugins(Scope(root, constants), settings_of_bench(root), {}),
      input(read_experiment(root, experiment, plugins)) {
  on_specimen([&] {
    do
      place_specimen();
    while (leave_out_fields_with_gradients());
    place_specimen();
  });
  if (!sets_any(root, plugins.regularizing_entries))
    scratch->data.regularization_factor = narrowest_regularization;
  for (const Instance<Physics> &instance : plugins.physics)
    if (instance.requests.regions.contains(input.labels) && !scratch->zone.runs(instance))
      input.notes.push_back(instance.requests.origin.path +
                            " is left out, as it needs a field that the specimen lacks.");
}

/// It lies at the origin, in a unit cube.
void Bench::place_specimen() {
  static const std::array<Place, 3> unit_cube = {Place{1, 0, 0}, Place{0, 1, 0}, Place{0, 0, 1}};
  scratch = std::make_unique<PointScratch>(plugins, input.labels);
  PointData &data = scratch->data;
  std::fill(data.typical_slopes.begin(), data.typical_slopes.end(), 1e-30);
  data.inverse_jacobian = &unit_cube;
  data.cell_size = 1;
  data.degree = plugins.degree;
  data.transient = data.has_rates = plugins.start_time.has_value();
}

/// If the f0 of a field does not depend on any variable or rate, only its f1 can determine it.
/// Returns whether a plugin had such a field.
bool Bench::leave_out_fields_with_gradients() {
  Specimen specimen(scratch->data);
  const std::vector<Specimen::Variable> &variables = specimen.variables();
  if (variables.empty())
    return false;
  std::vector<double> before;
  std::vector<Real> now;
  for (const Specimen::Variable &variable : variables) {
    before.push_back(variable.initial_value.value_or(0));
    // The seeds are so uneven that the derivatives do not cancel.
    now.emplace_back(before.back(), Real::Lanes{std::sqrt(M_PI + static_cast<double>(now.size()))});
  }
  specimen.set_variables(now.data(), before.data(), 0, M_1_PI);
  specimen.terms([](Residual & /*r*/) {});
  for (std::size_t i = 0; i < variables.size(); ++i)
    for (Instance<Physics> &instance : plugins.physics) {
      const std::vector<unsigned> &its = instance.requests.unknowns;
      if (specimen.imbalance(i).derivatives()[0] != 0 || !scratch->zone.runs(instance) ||
          std::count(its.begin(), its.end(), variables[i].field) == 0)
        continue;
      leave_out(instance.requests);
      input.notes.push_back(instance.requests.origin.path +
                            " is left out, as only a mesh determines its field " +
                            in_quotes(plugins.fields[variables[i].field].name) + ".");
      return true;
    }
  return false;
}

void Bench::check() const {
  if (!scratch->material.complaint.empty())
    throw SpecimenError(scratch->material.complaint);
}

std::vector<Curve> Bench::run() {
  Specimen specimen(scratch->data);
  std::vector<Curve> curves = on_specimen([&] { return experiment().run(specimen); });
  check();
  return curves;
}

Curve Bench::repeat(const Curve &curve) {
  Specimen specimen(scratch->data);
  Curve found = on_specimen([&] { return experiment().repeat_rows(specimen, curve); });
  check();
  return found;
}

Experiment::DataReduction Bench::reduce(std::vector<Curve> &data) {
  Specimen specimen(scratch->data);
  Experiment::DataReduction reduction =
      on_specimen([&] { return experiment().reduce_data(specimen, data); });
  check();
  return reduction;
}

void Bench::write_notes(Section &root, Log &log) const {
  for (const auto *notes : {&replaced_plugins(), &input.notes})
    for (const std::string &note : *notes)
      log.note(note);
  for (const std::string &doubt : doubts_about_tables(root))
    log.warn(doubt, doubt);
}

std::vector<Plot::Line> lines_of(const Curve &curve, std::size_t column) {
  const std::size_t abscissa = abscissa_of(curve),
                    last = std::min<std::size_t>(curve.n_inputs - 1, abscissa);
  std::vector<std::vector<double>> rows = curve.rows;
  std::stable_sort(rows.begin(), rows.end(),
                   [&](const auto &a, const auto &b) { return a[last] < b[last]; });
  // Measured inputs, such as a temperature, differ a little from row to row.
  std::vector<Plot::Line> lines;
  for (const std::vector<double> &row : rows) {
    std::string name;
    for (std::size_t k = 0; k < last; ++k)
      name += (k > 0 ? ", " : "") + curve.columns[k] + formatted(" %.4g", row[k]);
    auto line = std::find_if(lines.begin(), lines.end(),
                             [&](const Plot::Line &other) { return other.name == name; });
    if (line == lines.end())
      line = lines.insert(line, {name, {}, true, static_cast<int>(lines.size())});
    line->points.push_back({row[abscissa], row[column]});
  }
  return lines;
}

void plot_curve(const Curve &curve, Report &page) {
  page.heading(curve.name);
  for (std::size_t c = curve.n_inputs; c < curve.columns.size(); ++c)
    if (c != abscissa_of(curve))
      page.plot({curve.columns[c], curve.columns[abscissa_of(curve)], lines_of(curve, c)});
}

std::filesystem::path make_output_folder(Section &root, const CommandLine &command_line) {
  const OutputSettings output = read_output_folder(root, command_line);
  make_folder(output.folder, output.origin);
  return output.folder;
}

void write_curve(const std::filesystem::path &file, const Curve &curve) {
  write_text_file(file, [&](std::ostream &out) {
    out << CsvFile::header(curve.columns);
    for (const std::vector<double> &row : curve.rows)
      out << csv_line(row);
  });
}

} // namespace convecta::internal
