#include "app/runs/analyses.h"

#include "app/runs/steady_run.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

DiscreteProblem &Analyses::discrete() const { return run.solver->discrete; }

void Analyses::call(void (Analysis::*stage)(SteadyProblem &)) {
  // An analysis that adds a row has all of them examine it, so calls nest.
  const auto outer = std::tuple(section, origin, may_add_rows);
  for (Case::ChosenAnalysis &analysis : problem.analyses) {
    section = analysis.section;
    origin = section->origin;
    may_add_rows = stage == &Analysis::extend;
    (*analysis.plugin.*stage)(*this);
  }
  std::tie(section, origin, may_add_rows) = outer;
}

void Analyses::follow_branch() {
  const ContinuationSettings &settings = problem.solver->continuation.value();
  section = &problem.parameters.enter("Solver").enter("Continuation");
  origin = settings.origin;
  may_add_rows = true;
  settings.method->follow(*this);
  if (!has_added_row)
    throw RunError("The continuation method has ended without a solution to report.");
}

Equations &Analyses::equations() {
  if (!present_equations || &present_equations->system != discrete().system.get())
    present_equations.emplace(*discrete().system);
  return *present_equations;
}

std::unique_ptr<Equations> Analyses::equations_with(const std::string &constant, double value) {
  const std::vector<std::string> names = constant_names();
  if (std::count(names.begin(), names.end(), constant) == 0)
    throw InputError(origin, "There is no constant " + in_quotes(constant) + "." +
                                 suggestion(constant, names));
  Constants constants = problem.constants_at(run.value);
  constants[constant] = value;
  std::unique_ptr<PluginSet> plugins = problem.plugins_with(constants);
  std::unique_ptr<Mesh> mesh = problem.mesh_with(constant, *plugins);
  return varied_equations(*discrete().discretization, std::move(mesh), std::move(plugins));
}

std::vector<std::string> Analyses::constant_names() const {
  return discrete().system->plugins->scope.constant_names();
}

double Analyses::constant(const std::string &name) const {
  return discrete().system->plugins->scope.number(name, origin);
}

std::optional<ContinuedConstant> Analyses::continued_constant() const {
  const std::optional<ContinuationSettings> &settings = problem.solver->continuation;
  if (!settings)
    return std::nullopt;
  return ContinuedConstant{settings->constant, settings->start, settings->stops.back(), run.value,
                           settings->method == nullptr};
}

std::string Analyses::result_name(const std::string &name, const std::string &entry) const {
  const PluginSet &plugins = *discrete().system->plugins;
  return plugins.number_result(name, Reader(*section, plugins.scope).origin_of(entry)).name;
}

double Analyses::dot(const Unknowns &a, const Unknowns &b) const {
  require_whole(*discrete().discretization, a);
  require_whole(*discrete().discretization, b);
  return dot_product(discrete().discretization->layout(), a, b);
}

std::vector<double> Analyses::field_maxima(const Unknowns &x) const {
  require_whole(*discrete().discretization, x);
  return internal::field_maxima(*discrete().discretization, x);
}

std::vector<double> Analyses::field_ranges(const Unknowns &x) const {
  require_whole(*discrete().discretization, x);
  return internal::field_ranges(*discrete().discretization, x);
}

Unknowns Analyses::per_unknown(const std::vector<double> &per_field) const {
  return discrete().discretization->per_unknown(per_field);
}

void Analyses::require_row(bool is_allowed) const {
  if (!may_add_rows || !is_allowed)
    throw InputError(origin,
                     "This plugin adds a row where it may not. Only extend() and follow() "
                     "may: solve_at() in a natural continuation, and add_row() in another.");
}

void Analyses::solve_at(double value) {
  require_row(continued_constant() && continued_constant()->is_natural);
  run.reach(value, false);
  run.report(value, NAN, std::exchange(run.solver->effort, {}));
}

void Analyses::add_row(double value, const Unknowns &x, unsigned nonlinear_iterations,
                       unsigned linear_iterations) {
  require_row(continued_constant() && !continued_constant()->is_natural);
  discrete().system = std::make_unique<System>(*discrete().discretization, problem.plugins(value));
  discrete().x = equations().adopt(x);
  run.report(value, 0, {nonlinear_iterations, linear_iterations});
  has_added_row = true;
}

void Analyses::publish(const std::string &name, std::vector<double> numbers) {
  (*problem.problem_settings.published)[name] = std::move(numbers);
}

void Analyses::timed(const std::string &activity, const std::function<void()> &work) {
  const Log::Stopwatch stopwatch(run_log, activity.c_str());
  work();
}

void Analyses::write_frames(const std::string &subfolder,
                            const std::vector<std::pair<double, Unknowns>> &frames) {
  if (!problem.output.with_fields)
    return;
  Frames series(problem.output.format, problem.output.folder / subfolder);
  series.start({});
  for (const auto &[time, x] : frames) {
    require_whole(*discrete().discretization, x);
    series.add(*discrete().system, x, time);
  }
}

void Analyses::report_table(const std::string &heading, const std::vector<std::string> &columns,
                            const std::vector<std::vector<std::string>> &rows) {
  Chapter &chapter = chapters.emplace_back(Chapter{heading, columns});
  for (const std::vector<std::string> &cells : rows)
    chapter.rows.push_back({cells});
}

void Analyses::report_fields(const std::string &heading, const Unknowns &x) {
  constexpr std::size_t most_pictures = 2;
  if (!problem.output.with_fields)
    return;
  require_whole(*discrete().discretization, x);
  Gallery gallery = draw_fields(*discrete().system, x, most_pictures);
  if (!gallery.pictures.empty())
    gallery.pictures.pop_back(); // The report shows the mesh already.
  chapters.push_back({heading, {}, {}, std::move(gallery)});
}

} // namespace convecta::internal
