#include "solvers/solver_settings.h"

#include "input/reader.h"
#include "plugins/registry.h"

#include <convecta/advanced/coupled_preconditioner.h>
#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

ContinuationSettings read_continuation(Section &section, const Scope &scope) {
  Reader reader(section, scope);
  Parameters in(reader);
  ContinuationSettings settings;
  settings.constant = in.text("Constant", "The constant that is walked to its value.");
  settings.origin = reader.origin_of("Constant");
  const std::vector<std::string> names = scope.constant_names();
  if (std::count(names.begin(), names.end(), settings.constant) == 0)
    in.reject("Constant", "There is no constant " + in_quotes(settings.constant) + "." +
                              suggestion(settings.constant, names));
  const double start = settings.start = in.number("Start", "", "The value to start from.");
  const double end = scope.number(settings.constant, settings.origin);

  std::vector<double> &stops = settings.stops;
  std::vector<std::string> methods = plugin_names(ContinuationMethod::kind);
  methods.insert(methods.begin(), "natural");
  const std::string method = in.choice(
      "Method", "Arclength follows the solution around folds, and reports each step.", methods);
  if (const Registration *plugin = find_plugin(ContinuationMethod::kind, method)) {
    if (start == end)
      in.reject("Start", "This must differ from the value under Constants.");
    settings.method = create<ContinuationMethod>(*plugin, in);
    stops = {start, end};
    return settings;
  }
  stops = in.numbers("Report at", "", "Values on the way that get their own results.", 0, "");
  for (const double stop : stops)
    if (stop < std::min(start, end) || stop > std::max(start, end))
      in.reject("Report at", formatted("%g is not on the way from %g to %g.", stop, start, end));
  stops.push_back(end);
  std::sort(stops.begin(), stops.end(),
            [&](double a, double b) { return std::abs(a - start) < std::abs(b - start); });
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  return settings;
}

/// The choices are in the order of the enumerators.
template <class Enum>
Enum read_choice(Parameters &in, const std::string &name, const std::string &help,
                 const std::vector<std::string> &choices) {
  return static_cast<Enum>(
      std::find(choices.begin(), choices.end(), in.choice(name, help, choices)) - choices.begin());
}

void read_preconditioning(Parameters &in, SolverSettings &settings) {
  using Preconditioning = SolverSettings::Preconditioning;
  std::vector<std::string> names = plugin_names(CoupledPreconditioner::kind);
  names.insert(names.begin(), {"automatic", "sweep"});
  const std::string name = in.choice(
      "Preconditioner", "Automatic leaves the sweep over the fields where that is slow.", names);
  settings.preconditioning = name == names[0]   ? Preconditioning::automatic
                             : name == names[1] ? Preconditioning::sweep
                                                : Preconditioning::coupled;
  settings.coupled_preconditioner =
      settings.preconditioning == Preconditioning::coupled ? name : "coupled multigrid";
}

void read_coupling(Reader &reader, SolverSettings &settings) {
  using Coupling = SolverSettings::Coupling;
  Parameters in(reader);
  settings.coupling =
      read_choice<Coupling>(in, "Coupling", "How the fields are solved for.",
                            {"monolithic", "segregated", "one way", "pressure correction"});
  settings.coupling_origin = reader.origin_of("Coupling");
  if (settings.coupling == Coupling::fractional_step &&
      settings.linear == SolverSettings::Linear::direct)
    in.reject("Coupling", refusal("pressure correction", "direct solver"));
  if (in.is_set("Watched field") && settings.coupling != Coupling::one_way)
    in.reject("Watched field", "This needs Coupling = one way.");
  if (in.is_set("Watched field"))
    settings.watch = {
        in.text("Watched field", "The first group waits until this has changed."),
        in.number("Watched change", "", "By how much, in its unit.", required, positive),
        reader.origin_of("Watched field")};
  settings.substeps = in.integer(
      "Substeps", "The time steps of the first group within each step. The others feel their mean.",
      1, between(1, 1e7));
  if (settings.substeps > 1 && (settings.coupling != Coupling::one_way || settings.watch))
    in.reject("Substeps", "This needs Coupling = one way, and no Watched field.");
  if (settings.coupling != Coupling::segregated && settings.coupling != Coupling::one_way) {
    if (!in.text("Groups", "", "").empty())
      in.reject("Groups", "This needs Coupling = segregated, or one way.");
    return;
  }
  for (const std::string &group :
       split(in.text("Groups", "Fields with commas between them, and semicolons between groups."),
             ";"))
    settings.groups.push_back(split(group));
  settings.groups_origin = reader.origin_of("Groups");
}

} // namespace

SolverSettings::SolverSettings(Section &section, const Scope &scope) {
  Reader reader(section, scope);
  Parameters in(reader);
  const std::string name =
      in.choice("Method",
                "Automatic is Newton, with fallbacks. Pseudo time follows the "
                "dynamics to a stable steady state.",
                {"automatic", "newton", "picard", "pseudo time", "modified newton", "broyden"});
  method = name == "newton"   ? Method::newton
           : name == "picard" ? Method::picard
                              : Method::automatic;
  update = name == "modified newton" ? Update::modified_newton
           : name == "broyden"       ? Update::broyden
                                     : Update::newton;
  follows_dynamics = name == "pseudo time";
  tolerance = in.number("Tolerance", "", "The error left in each field, relative to its range.",
                        1e-10, {0, 0.1, true});
  most_iterations = in.integer("Maximum iterations", "For one nonlinear solve.", 100, at_least(1));
  coarse_levels_first =
      in.flag("Coarse levels first", "Start from the solution on the next coarser mesh.",
              !follows_dynamics);
  reuse_factors = in.flag("Reuse factors", "Precondition GMRES with earlier LU factors.", true);
  linear = read_choice<Linear>(in, "Linear solver", "Automatic is iterative for large cases.",
                               {"automatic", "direct", "iterative"});
  const std::vector<std::string> methods = {"GMRES", "CG", "BiCGStab"};
  krylov = read_choice<Krylov>(in, "Krylov method", "CG needs a symmetric Jacobian.", methods);
  krylov_name = methods[static_cast<unsigned>(krylov)];
  most_krylov_iterations =
      in.integer("Maximum Krylov iterations", "For one linear solve.", 600, at_least(1));
  restart = in.integer("GMRES restart", "Each iteration up to this keeps 8 bytes for an unknown.",
                       300, at_least(1));
  read_preconditioning(in, *this);
  read_coupling(reader, *this);
  if (Section &part = section.enter("Continuation"); part.is_given) {
    continuation = read_continuation(part, scope);
    part.reject_unread();
  }
  // The PluginSet reads these.
  section.enter("Preconditioners");
  section.reject_unread(false);
}

} // namespace convecta::internal
