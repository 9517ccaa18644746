// Tells which test a block of measurements comes from.
#include "measured_tests.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/text.h>

namespace convecta::measured_tests {
namespace {

using Column = std::vector<double>;

/// An instrument holds a value within this share, but for the first few points.
constexpr double held_tolerance = 0.02, held_share_of_points = 0.8;
constexpr double held_kelvins = 2;

/// Fewer points at one value are a part of a sweep.
constexpr std::size_t fewest_held_points = 3;

/// It stands in where the data give only a linear material function.
constexpr double small_strain = 1e-6;

double quantile(Column values, double share) {
  values.erase(std::remove_if(values.begin(), values.end(), [](double x) { return std::isnan(x); }),
               values.end());
  std::sort(values.begin(), values.end());
  return values.empty() ? NAN : values[std::lround(share * static_cast<double>(values.size() - 1))];
}

struct Block : Experiment::MeasuredBlock {
  bool has(const std::string &name) const { return columns.count(name) > 0; }
  std::size_t size() const { return columns.begin()->second.size(); }
  double median(const std::string &name) const { return quantile(columns.at(name), 0.5); }

  /// The relative distance from the median, within which most values lie.
  double spread(const std::string &name) const {
    if (!has(name) || size() < fewest_held_points)
      return HUGE_VAL;
    Column distances = columns.at(name);
    const double middle = median(name);
    for (double &value : distances)
      value = value == middle ? 0 : std::abs(value / middle - 1);
    return quantile(distances, held_share_of_points);
  }

  bool holds(const std::string &name) const { return spread(name) <= held_tolerance; }

  bool holds_temperature() const {
    return !has("temperature") || size() < fewest_held_points ||
           spread("temperature") * median("temperature") <= held_kelvins;
  }

  /// Gives all rows the median. Those in which the instrument had not reached it get NaN.
  void level(const std::string &name, double tolerance) {
    if (!has(name))
      return;
    const double middle = median(name);
    for (double &value : columns.at(name))
      value = std::abs(value - middle) > tolerance * std::abs(middle) ? NAN : middle;
  }

  template <class Operation>
  void derive(const std::string &name, const std::string &a, const std::string &b,
              const Operation &operation) {
    if (has(name) || !has(a) || !has(b))
      return;
    Column &result = columns[name] = columns.at(a);
    std::transform(result.begin(), result.end(), columns.at(b).begin(), result.begin(), operation);
  }

  /// Cut before each row for which the test holds.
  template <class Test> std::vector<Block> cut(const Test &starts_anew) const {
    std::vector<Block> parts;
    for (std::size_t i = 0; i < size(); ++i) {
      if (i == 0 || starts_anew(i))
        parts.push_back({{source, title, {}, headings}, i == 0 && goes_on, 0});
      for (const auto &[name, values] : columns)
        parts.back().columns[name].push_back(values[i]);
    }
    return parts;
  }

  bool goes_on = false; ///< Whether its clock shows that it starts where the block before ends.
  double end = 0;       ///< On that clock.
};

/// Leaves each block with the column time, since its own start.
void set_clock(Block &block, const Block *before) {
  if (block.has("time")) {
    Column &time = block.columns.at("time");
    block.end = time.back();
    if (before != nullptr && before->end > 0 && time.size() > 1 && time[0] >= before->end) {
      const double start =
          block.has("step_time") ? time[0] - block.columns.at("step_time")[0] : time[0];
      const Column &earlier = before->columns.at("time");
      const double spacing = std::max(
          time[1] - time[0], earlier.back() - earlier[earlier.size() > 1 ? earlier.size() - 2 : 0]);
      block.goes_on = std::abs(start - before->end) <= 2 * spacing;
      for (double &value : time)
        value -= block.goes_on ? before->end : 0;
    }
  }
  if (block.has("step_time"))
    block.columns["time"] = block.columns.at("step_time");
}

void name_extension(Block &block) {
  for (const char *column : {"stress", "viscosity"})
    for (const char *word : {"exten", "elong", "tensile"})
      if (block.has("rate") && block.has(column) &&
          folded(block.headings.at(column)).find(word) != std::string::npos) {
        block.columns.emplace("extension_rate", block.columns.at("rate"));
        block.columns.erase("rate");
      }
}

std::string rate_of(const Block &block) {
  return block.has("extension_rate") ? "extension_rate" : "rate";
}

std::string flow_of(const Block &block) {
  return block.has("extension_rate") ? " extension" : " shear";
}

bool strain_grows_evenly(const Block &block) {
  const Column &strain = block.columns.at("strain"), &time = block.columns.at("time"),
               &rate = block.columns.at(rate_of(block));
  for (std::size_t i = 0; i < block.size(); ++i)
    if (std::abs(strain[i] - rate[i] * time[i]) > held_tolerance * std::abs(strain[i]))
      return false;
  return true;
}

bool has_own_heading(const Block &block, const std::string &name) {
  return block.headings.count(name) > 0 &&
         folded_model(block.headings.at(name)) == folded_model(name);
}

/// These very headings say that each row is a moment of a start-up, unless a strain belies it.
bool has_plain_headings(const Block &block) {
  return has_own_heading(block, "time") && has_own_heading(block, rate_of(block)) &&
         block.has("time") && block.has(rate_of(block)) &&
         (!block.has("strain") || strain_grows_evenly(block));
}

std::vector<Block> at_changes_of(const Block &block, const std::string &name) {
  const Column &values = block.columns.at(name);
  return block.cut([&](std::size_t i) {
    return std::abs(values[i] - values[i - 1]) > 2 * held_tolerance * std::abs(values[i - 1]);
  });
}

bool has_steps(const Block &block, const std::string &name) {
  if (!block.has(name))
    return false;
  const std::vector<Block> parts = at_changes_of(block, name);
  return parts.size() > 1 && std::all_of(parts.begin(), parts.end(),
                                         [&](const Block &part) { return part.holds(name); });
}

std::string test_of(const Block &block) {
  if (block.has("frequency") &&
      (block.has("storage_modulus") || block.has("loss_modulus") || block.has("complex_viscosity")))
    return block.holds("frequency") && block.has("strain") && block.holds_temperature() &&
                   block.spread("strain") > 0.5
               ? "large oscillation"
               : "oscillation";
  const std::string rate = rate_of(block);
  std::string steady = "steady" + flow_of(block);
  if (!block.has("time"))
    return steady;
  if (has_plain_headings(block))
    return "start up" + flow_of(block);
  if (!block.holds_temperature())
    return steady;
  if (block.holds("strain") && !block.holds("stress") && !block.holds("compliance"))
    return "step strain";
  if (block.holds("stress") && block.spread("stress") < block.spread(rate) &&
      (block.has("strain") || block.has("compliance")))
    return "creep";
  if (block.holds(rate))
    return "start up" + flow_of(block);
  if (has_steps(block, "rate"))
    return "history";
  if (has_steps(block, "stress") && block.has("strain"))
    return "stress history";
  if (block.has(rate))
    return steady;
  return block.has("relaxation_modulus") ? "step strain" : "creep";
}

bool is_recovery(const Block &block, const Block &creep) {
  if (!block.has("time") || !block.has("strain") || !creep.has("stress") || !creep.has("strain"))
    return false;
  return block.has("stress") &&
         std::abs(block.median("stress")) < 1e-3 * std::abs(creep.median("stress"));
}

/// One block with the time since the start of the first. Each step of the given quantity gets a row
/// at its start, with nothing measured.
Block joined_in_time(const std::vector<Block> &blocks, const std::string &given) {
  Block whole = {
      {blocks[0].source + (blocks.size() > 1 ? " to " + blocks.back().source : ""), "", {}, {}}};
  for (const auto &[name, values] : blocks[0].columns)
    if (std::all_of(blocks.begin(), blocks.end(),
                    [&name = name](const Block &b) { return b.has(name); }))
      whole.columns[name];
  if (!whole.has("time") || !whole.has(given))
    return blocks[0];
  double start = 0;
  for (const Block &block : blocks) {
    double since = 0;
    // Some instruments count the strain anew in a recovery, which makes it negative.
    const bool counts_anew = start > 0 && given == "stress" && whole.has("strain") &&
                             block.columns.at("strain")[0] * whole.columns["strain"].back() < 0;
    const double earlier_strain = counts_anew ? whole.columns["strain"].back() : 0;
    for (Block part : has_steps(block, given) ? at_changes_of(block, given) : std::vector{block}) {
      if (part.holds(given))
        part.level(given, HUGE_VAL);
      const Column &t = part.columns.at("time"), &v = part.columns.at(given);
      const double slope = t.size() > 1 && t[1] > t[0] ? (v[1] - v[0]) / (t[1] - t[0]) : 0;
      for (auto &[name, values] : whole.columns) {
        values.push_back(name == "time"  ? start + since
                         : name == given ? v[0] - slope * (t[0] - since)
                                         : NAN);
        for (const double value : part.columns.at(name))
          values.push_back(value + (name == "time"     ? start
                                    : name == "strain" ? earlier_strain
                                                       : 0));
      }
      since = t.back();
    }
    start += since;
  }
  return whole;
}

/// A clock that has run for longer before the first row than up to the last is not the test's own.
void require_clock_from_start(const Block &block, const std::string &test) {
  if (test == "large oscillation" || !block.has("time") || block.size() < fewest_held_points)
    return;
  if (const Column &time = block.columns.at("time");
      std::is_sorted(time.begin(), time.end()) && time[0] > time.back() - time[0])
    throw InputError(block.source + formatted(" looks like a test of %s, but its clock starts at "
                                              "%g s. Export the step time too.",
                                              test.c_str(), time[0]));
}

/// Sets what the test holds, and keeps one of two columns that say the same.
void tidy(Block &block, const std::string &test) {
  const bool is_plain = has_plain_headings(block) && test.rfind("start up", 0) == 0;
  if (test == "creep" && !block.has("stress") && block.has("compliance"))
    block.columns["stress"].assign(block.size(), small_strain / block.median("compliance"));
  if (test == "step strain" && !block.has("strain") && block.has("relaxation_modulus"))
    block.columns["strain"].assign(block.size(), small_strain);
  const std::string held = test == "creep"                  ? "stress"
                           : test == "step strain"          ? "strain"
                           : test == "large oscillation"    ? "frequency"
                           : test.rfind("start up", 0) == 0 ? rate_of(block)
                                                            : "";
  if (!is_plain && block.holds(held))
    block.level(held, 2 * held_tolerance);
  if (!is_plain && (!held.empty() || test.find("history") != std::string::npos))
    block.level("temperature", HUGE_VAL);
  if (!is_plain && !held.empty())
    require_clock_from_start(block, test);
  if (test.rfind("steady", 0) == 0 && block.has("viscosity") &&
      has_own_heading(block, "viscosity") && !has_own_heading(block, "stress"))
    block.columns.erase("stress");
  if (block.has("stress") && test != "creep")
    for (const char *name : {"viscosity", "relaxation_modulus"})
      block.columns.erase(name);
  if (block.has("strain"))
    block.columns.erase("compliance");
  if (block.has("storage_modulus") && block.has("loss_modulus"))
    block.columns.erase("complex_viscosity");
}

void add_curve(Block block, const std::string &test, std::vector<Curve> &curves) {
  const std::vector<Curve> all = forms();
  Curve curve =
      *std::find_if(all.begin(), all.end(), [&](const Curve &one) { return one.name == test; });
  tidy(block, test);
  if (block.has("temperature")) {
    curve.columns.insert(curve.columns.begin(), "temperature");
    ++curve.n_inputs;
  }
  const auto has = [&](const std::string &name) { return block.has(name); };
  const auto outputs = curve.columns.begin() + curve.n_inputs;
  if (!std::all_of(curve.columns.begin(), outputs, has) ||
      std::none_of(outputs, curve.columns.end(), has))
    return;
  const bool is_history = !curve.abscissa.empty();
  for (std::size_t i = 0; i < block.size(); ++i) {
    std::vector<double> row;
    for (const std::string &name : curve.columns)
      row.push_back(has(name) ? block.columns.at(name)[i] : NAN);
    // Nothing can be found at no rate, frequency or time.
    bool is_usable = true;
    for (std::size_t c = has("temperature") ? 1 : 0; c < curve.n_inputs; ++c)
      is_usable &= is_history || row[c] > 0 ||
                   (row[c] < 0 && curve.columns[c] != "time" && curve.columns[c] != "frequency");
    if (!is_usable)
      row[curve.n_inputs - 1] = NAN;
    curve.may_change_sign |= is_history && row[curve.n_inputs] < 0;
    curve.rows.push_back(row);
  }
  curve.source = block.source + (block.title.empty() ? "" : " (" + block.title + ")");
  curves.push_back(curve);
}

/// The history that a test becomes with the next block. Empty if that is a test of its own.
std::string continued_test(const std::string &test, const Block &first, const Block &next) {
  const auto is_of_rate = [](const std::string &name) {
    return name == "start up shear" || name == "history";
  };
  if (is_of_rate(test))
    return next.goes_on && is_of_rate(test_of(next)) ? "history" : "";
  const bool is_of_stress = test == "creep" || test == "stress history";
  const bool follows = is_recovery(next, first) ? test == "creep" || next.goes_on
                                                : next.goes_on && test_of(next) == "creep";
  return is_of_stress && follows ? "stress history" : "";
}

/// One table may hold several tests, each with its own clock.
std::vector<Block> separate_tests(const std::vector<Experiment::MeasuredBlock> &measured) {
  std::vector<Block> blocks;
  for (const Experiment::MeasuredBlock &one : measured) {
    Block block = {one};
    name_extension(block);
    set_clock(block, blocks.empty() ? nullptr : &blocks.back());
    block.derive("stress", "strain", "compliance", std::divides());
    block.derive("strain", "stress", "relaxation_modulus", std::divides());
    std::vector<Block> parts = {block};
    if (block.has("time") && !has_plain_headings(block)) {
      const Column &time = block.columns.at("time");
      const std::vector<Block> runs =
          block.cut([&](std::size_t i) { return time[i] < time[i - 1]; });
      if (runs.size() > 1 && runs.size() * fewest_held_points <= block.size())
        parts = runs;
    }
    blocks.insert(blocks.end(), parts.begin(), parts.end());
  }
  return blocks;
}

} // namespace

std::vector<Curve> recognize(const std::vector<Experiment::MeasuredBlock> &measured,
                             const std::string &test) {
  const std::vector<Block> blocks = separate_tests(measured);
  const bool is_one_history = test.find("history") != std::string::npos;
  std::vector<Curve> curves;
  for (std::size_t first = 0, end = 1; first < blocks.size(); first = end++) {
    std::string own = test.empty() ? test_of(blocks[first]) : test;
    for (; end < blocks.size(); ++end)
      if (const std::string whole =
              test.empty() ? continued_test(own, blocks[first], blocks[end]) : "";
          !whole.empty())
        own = whole;
      else if (!is_one_history)
        break;
    std::vector<Block> parts(&blocks[first], &blocks[end - 1] + 1);
    if (own.find("history") == std::string::npos) {
      add_curve(parts[0], own, curves);
      continue;
    }
    for (Block &part : parts)
      part.derive("stress", "viscosity", "rate", std::multiplies());
    add_curve(joined_in_time(parts, own == "history" ? "rate" : "stress"), own, curves);
  }
  return curves;
}

} // namespace convecta::measured_tests
