#include "solvers/time/step_control.h"

#include "solvers/nonlinear/limiter.h"

namespace convecta::internal {
namespace {

/// BDF2 is stable while steps grow by less than 1 + sqrt(2).
constexpr double greatest_growth = 2;

/// A step that is rolled back has shown where the fields are going. This share of its ranges gives
/// a scale to a field that grows from nothing, whose relative error no shorter step would reduce.
constexpr double foreseen_share = 1e-3;

/// A length at which a step did not converge is approached again by this factor for each step.
constexpr double ceiling_growth = 1.1;

/// A surprise that stays while the step shrinks to this share is a jump.
constexpr double resolution_of_a_jump = 1e-3;

/// An algebraic field may jump, so its error rolls no step back, and shortens the next by no more.
constexpr double least_ratio_for_algebraic_fields = 0.5;

/// A body collapses if it doubles its displacement within this share of the time so far.
constexpr double moment_of_collapse = 1e-6;

} // namespace

StepControl::StepControl(const DiscreteProblem &discrete, const TimeSettings &settings,
                         FieldSet fields)
    : algebraic(std::move(fields)), wanted_step(settings.step),
      ranges(field_ranges(*discrete.discretization, discrete.x)), discrete(discrete),
      settings(settings), first_sizes(field_maxima(*discrete.discretization, discrete.x)) {
  // Their values at the end of a step owe nothing to its length. But a result over time needs to
  // see them on the way, and so does a case that has no other fields.
  const std::list<Result> &results = discrete.system->plugins->results;
  heeds_algebraic_fields =
      !has_fields_with_rates() ||
      std::any_of(results.begin(), results.end(), std::mem_fn(&Result::looks_back));
}

bool StepControl::has_fields_with_rates() const {
  for (std::size_t f = 0; f < algebraic.size(); ++f)
    if (algebraic[f] == 0 && discrete.discretization->spaces[f].options.evolves)
      return true;
  return false;
}

bool StepControl::narrow_algebraic_fields(const FieldSet &still) {
  const FieldSet before = algebraic;
  for (std::size_t f = 0; f < algebraic.size(); ++f)
    algebraic[f] = still[f] != 0 ? algebraic[f] : 0;
  return algebraic != before;
}

void StepControl::save(Archive &archive) const {
  archive.set("transient/next step", wanted_step);
  archive.numbers["transient/allowances"] = allowances;
  for (unsigned f = 0; f < algebraic.size(); ++f)
    archive.set("is algebraic/" + discrete.system->plugins->fields[f].name, algebraic[f]);
  if (ceiling < HUGE_VAL)
    archive.set("transient/ceiling", ceiling);
  if (suspect)
    archive.numbers["transient/suspect step"] = {suspect->end, suspect->length, suspect->surprise};
  for (unsigned f = 0; f < ranges.size(); ++f)
    archive.numbers["range/" + discrete.system->plugins->fields[f].name] = {ranges[f],
                                                                            first_sizes[f]};
}

void StepControl::restore(const Archive &archive) {
  wanted_step = std::min(archive.number("transient/next step"), settings.largest_step);
  allowances = archive.numbers.at("transient/allowances");
  for (unsigned f = 0; f < algebraic.size(); ++f)
    if (const std::string name = "is algebraic/" + discrete.system->plugins->fields[f].name;
        archive.has(name) && archive.number(name) == 0)
      algebraic[f] = 0;
  if (archive.has("transient/ceiling"))
    ceiling = archive.number("transient/ceiling");
  if (archive.has("transient/suspect step")) {
    const std::vector<double> &numbers = archive.numbers.at("transient/suspect step");
    suspect = {numbers.at(0), numbers.at(1), numbers.at(2)};
  }
  for (unsigned f = 0; f < ranges.size(); ++f)
    if (const std::string name = "range/" + discrete.system->plugins->fields[f].name;
        archive.has(name)) {
      ranges[f] = archive.number(name);
      first_sizes[f] = archive.numbers.at(name).at(1);
    }
}

void StepControl::allow_for_disturbance(double disturbance, unsigned order) {
  allowances.resize(order + 1);
  for (double &allowance : allowances)
    allowance = std::max(allowance, disturbance);
}

void StepControl::widen(std::vector<double> &widths, const Values &x) const {
  const std::vector<double> found = field_ranges(*discrete.discretization, x),
                            sizes = field_maxima(*discrete.discretization, x);
  for (std::size_t f = 0; f < widths.size(); ++f)
    widths[f] = std::max({widths[f], found[f], std::abs(sizes[f] - first_sizes[f])});
}

/// A field that grows from nothing has no range yet, so it is measured against those of its plugin
/// that have the same unit.
double StepControl::relative_size(const Values &change, const std::vector<double> &widths,
                                  const std::vector<double> &scales, Fields which) const {
  const std::vector<double> maxima = field_maxima(*discrete.discretization, change);
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  double size = 0;
  for (std::size_t f = 0; f < maxima.size(); ++f) {
    if (!fields[f].options.evolves ||
        which == (algebraic[f] != 0 ? Fields::with_rates : Fields::algebraic))
      continue;
    double width = widths[f];
    for (std::size_t g = 0; g < fields.size(); ++g)
      if (g != f && fields[g].unit == fields[f].unit &&
          fields[g].origin.path == fields[f].origin.path)
        width = std::max(width, 1e-6 * std::max(widths[g], first_sizes[g]));
    if (const double excess = maxima[f] - 1e-12 * scales[f]; excess > 0)
      size = std::max(size, excess / std::max(width, excess));
  }
  return size;
}

std::string StepControl::roll_back(const Evidence &step, std::string why) {
  for (std::size_t f = 0; f < ranges.size(); ++f)
    ranges[f] = std::max(ranges[f], foreseen_share * step.ranges[f]);
  return why;
}

/// The estimate of the error takes the solution to be smooth, and would let a short step across a
/// jump pass.
bool StepControl::closes_in_on_jump(const Evidence &step, double length) {
  if (!suspect || length > suspect->length / 4 || step.surprise < suspect->surprise / 2)
    return false;
  suspect->is_jump = length < resolution_of_a_jump * suspect->length;
  wanted_step = suspect->is_jump ? length : length / 4;
  return true;
}

/// Just above a limit load, the equations are met within their tolerance by any displacement along
/// the mechanism. Failures have then cut the step short, which tells that from a jump of the load.
std::optional<unsigned> StepControl::collapsing_field(const Evidence &step,
                                                      const TimeHistory &history,
                                                      double length) const {
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  if (!step.failure.empty() || history.is_at_start() || !has_failed_near(length) ||
      std::none_of(fields.begin(), fields.end(), std::mem_fn(&FieldInfo::is_internal)) ||
      length > moment_of_collapse * (history.time() - settings.start))
    return std::nullopt;
  for (unsigned f = 0; f < fields.size(); ++f)
    if (fields[f].options.moves == Moves::body && algebraic[f] != 0 && ranges[f] > 0 &&
        step.ranges[f] > 2 * ranges[f])
      return f;
  return std::nullopt;
}

std::string StepControl::judge(const Evidence &step, const TimeHistory &history, double length) {
  const std::optional<Suspect> crossed = is_at_jump() ? std::exchange(suspect, {}) : std::nullopt;
  if (!step.failure.empty()) {
    wanted_step = length / 4;
    ceiling = length / 2;
    return roll_back(step, step.failure);
  }
  if (crossed) {
    wanted_step = crossed->length / 10;
    ranges = step.ranges;
    return "";
  }
  if (history.is_at_start() || (suspect && history.time() >= suspect->end))
    suspect.reset();
  if (closes_in_on_jump(step, length))
    return roll_back(step, "The solution jumps within it.");

  const double exponent = -1.0 / (std::max(history.order(), 1U) + 1);
  const double tolerance = settings.tolerance.value_or(1),
               allowed = tolerance + (history.is_at_start() ? step.limited : 0) +
                         (allowances.empty() ? 0 : allowances[0]);
  // Keeping the bounds of the earlier states is noise in the error estimate.
  const double aim = tolerance + std::min(step.limited, tolerated_excess);
  const auto ratio_for = [&](double error) {
    const auto to_meet = [&](double limit) { return 0.85 * std::pow(error / limit, exponent); };
    return std::max(to_meet(aim), std::min(to_meet(allowed), 1.0));
  };
  double ratio = ratio_for(step.error);
  if (heeds_algebraic_fields)
    ratio = std::min(ratio,
                     std::max(ratio_for(step.algebraic_error), least_ratio_for_algebraic_fields));
  ceiling = ceiling < std::min(settings.largest_step, greatest_growth * greatest_growth * length)
                ? ceiling * ceiling_growth
                : HUGE_VAL;
  wanted_step =
      std::min({settings.largest_step, ceiling, length * std::clamp(ratio, 0.1, greatest_growth)});
  if (step.error > allowed) {
    if (!history.is_at_start() && (!suspect || step.surprise < suspect->surprise / 2))
      suspect = {history.time() + length, length, step.surprise};
    return roll_back(step, "Its error is too large.");
  }
  ranges = step.ranges;
  if (!allowances.empty())
    allowances.erase(allowances.begin());
  return "";
}

} // namespace convecta::internal
