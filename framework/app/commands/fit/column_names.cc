#include "app/commands/fit/column_names.h"

#include <convecta/advanced/text.h>

#include <set>

namespace convecta::internal {
namespace {

/// That of a column's own name with a remark in brackets.
constexpr std::size_t last_rank = 1000;

/// Empty for what only says that there is no unit.
std::string bare_unit(std::string text) {
  static const std::set<std::string> remarks = {"-",          "si",   "measured", "exp",    "exp.",
                                                "experiment", "data", "mean",     "average"};
  text = trimmed(text);
  if (text.size() > 1 && ((text[0] == '[' && text.back() == ']') ||
                          (text[0] == '(' && text.find(')') + 1 == text.size())))
    text = trimmed(text.substr(1, text.size() - 2));
  return remarks.count(folded(text)) > 0 ? "" : text;
}

struct HeadingParts {
  std::string name, unit;
  bool has_remark;
};

/// The ways to read a heading as a name and a unit.
std::vector<HeadingParts> readings_of(const std::string &text, const std::string &below) {
  std::vector<HeadingParts> readings = {{text, bare_unit(below), false}};
  if (const Heading heading(text); heading.name != text) {
    const std::string unit =
        bare_unit(heading.unit_text.empty() ? text.substr(heading.name.size()) : heading.unit_text);
    // A remark may follow the unit.
    if (unit.empty() && Heading(heading.name).name != heading.name)
      return readings_of(heading.name, below);
    readings.push_back({heading.name, unit.empty() ? bare_unit(below) : unit, false});
    readings.push_back({trimmed(text.substr(0, text.find_first_of("(["))), readings[1].unit, true});
  }
  return readings;
}

} // namespace

ColumnNames::ColumnNames(const Experiment &experiment) {
  for (const Curve &curve : experiment.repeatable()) {
    for (const std::string &column : curve.columns)
      units[column];
    for (const auto &[column, unit] : curve.units)
      units[column] = unit;
  }
  for (const auto &[column, unit] : units)
    names.insert({folded_model(column), {column, 0}});
  for (const auto &[column, others] : experiment.other_headings())
    for (std::size_t i = 0; i < others.size() && units.count(column) > 0; ++i)
      names.insert({folded_model(others[i]), {column, i + 1}});
}

std::map<std::string, ColumnNames::Match> ColumnNames::match(const TextRow &headings,
                                                             const TextRow *below) const {
  std::map<std::string, Match> matches;
  for (std::size_t place = 0; place < headings.cells.size(); ++place)
    for (const auto &[name, unit, has_remark] :
         readings_of(headings.cells[place], below != nullptr ? below->cell(place) : "")) {
      bool is_known = false;
      for (auto [one, end] = names.equal_range(folded_model(name)); one != end; ++one) {
        const auto &[column, own_rank] = one->second;
        // Only its unit tells what a lone letter stands for.
        if ((has_remark && own_rank > 0) ||
            (own_rank > 0 && name.size() == 1 && (unit.empty() || !factor(column, unit))))
          continue;
        is_known = true;
        const std::size_t rank = has_remark ? last_rank : own_rank;
        if (matches.count(column) == 0 || rank < matches.at(column).rank)
          matches[column] = {place, name, unit, rank};
      }
      if (is_known)
        break;
    }
  return matches;
}

/// A hertz is a full turn in a second.
std::optional<Unit> ColumnNames::factor(const std::string &column,
                                        const std::string &written) const {
  const std::string &wanted = units.at(column);
  const std::optional<Unit> target = Unit::named(wanted);
  if (written.empty() || !target)
    return Unit();
  const bool is_degree = wanted == "K" && (written == "C" || written == "F");
  const std::optional<Unit> unit = Unit::named(is_degree ? "deg" + written : written);
  if (!unit || unit->is_vague || !unit->measures_the_same_as(*target))
    return std::nullopt;
  const bool is_turned = wanted == "rad/s" && written.find("Hz") != std::string::npos;
  return Unit{(is_turned ? 2 * M_PI : 1) * unit->factor / target->factor,
              (unit->offset - target->offset) / target->factor};
}

Unit ColumnNames::conversion(const std::string &column, const Match &match,
                             const Origin &origin) const {
  if (const std::optional<Unit> unit = factor(column, match.unit))
    return *unit;
  throw InputError(origin, "The column " + in_quotes(match.heading) + " is in " +
                               in_quotes(match.unit) + ", which cannot be converted to " +
                               units.at(column) + ".");
}

} // namespace convecta::internal
