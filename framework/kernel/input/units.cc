#include "input/units.h"

#include <convecta/advanced/text.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

namespace convecta::internal {
namespace {

constexpr std::size_t longest_unit = 60;

Unit times(Unit unit, const Unit &other, int power) {
  unit.factor *= std::pow(other.factor, power);
  for (std::size_t i = 0; i < unit.powers.size(); ++i)
    unit.powers[i] += power * other.powers[i];
  unit.is_vague |= other.is_vague;
  return unit;
}

std::optional<Unit> plain_unit(const std::string &word, bool takes_prefix_only) {
  using Powers = std::array<int, 6>;
  constexpr Powers none = {}, length = {1}, mass = {0, 1}, time = {0, 0, 1}, heat = {0, 0, 0, 1},
                   force = {1, 1, -2}, pressure = {-1, 1, -2}, energy = {2, 1, -2};
  static const std::map<std::string, std::pair<double, Powers>>
      metric = {{"m", {1, length}},
                {"g", {1e-3, mass}},
                {"s", {1, time}},
                {"K", {1, heat}},
                {"A", {1, {0, 0, 0, 0, 1}}},
                {"mol", {1, {0, 0, 0, 0, 0, 1}}},
                {"N", {1, force}},
                {"Pa", {1, pressure}},
                {"bar", {1e5, pressure}},
                {"J", {1, energy}},
                {"cal", {4.184, energy}},
                {"W", {1, {2, 1, -3}}},
                {"Wh", {3600, energy}},
                {"Hz", {1, {0, 0, -1}}},
                {"P", {0.1, {-1, 1, -1}}},
                {"St", {1e-4, {2, 0, -1}}},
                {"L", {1e-3, {3}}},
                {"l", {1e-3, {3}}},
                {"V", {1, {2, 1, -3, 0, -1}}},
                {"Ohm", {1, {2, 1, -3, 0, -2}}},
                {"ohm", {1, {2, 1, -3, 0, -2}}},
                {"S", {1, {-2, -1, 3, 0, 2}}},
                {"T", {1, {0, 1, -2, 0, -1}}},
                {"H", {1, {2, 1, -2, 0, -2}}}},
      others = {{"1", {1, none}},
                {"%", {0.01, none}},
                {"ppm", {1e-6, none}},
                {"rad", {1, none}},
                {"sec", {1, time}},
                {"min", {60, time}},
                {"h", {3600, time}},
                {"hr", {3600, time}},
                {"hours", {3600, time}},
                {"d", {86400, time}},
                {"days", {86400, time}},
                {"hour", {3600, time}},
                {"day", {86400, time}},
                {"yr", {31557600, time}},
                {"in", {0.0254, length}},
                {"ft", {0.3048, length}},
                {"lb", {0.45359237, mass}},
                {"lbm", {0.45359237, mass}},
                {"lbf", {4.4482216152605, force}},
                {"dyn", {1e-5, force}},
                {"dyne", {1e-5, force}},
                {"atm", {101325, pressure}},
                {"Torr", {101325.0 / 760, pressure}},
                {"psi", {6894.757293168, pressure}},
                {"psia", {6894.757293168, pressure}},
                {"ksi", {6894757.293168, pressure}},
                {"Btu", {1055.05585262, energy}},
                {"BTU", {1055.05585262, energy}},
                {"poise", {0.1, {-1, 1, -1}}},
                {"cp", {1e-3, {-1, 1, -1}}},
                {"degC", {1, heat}},
                {"degF", {5.0 / 9, heat}},
                {"degR", {5.0 / 9, heat}},
                {"degK", {1, heat}}};
  for (const auto *table : {&metric, &others})
    if (const auto found = table->find(word);
        found != table->end() && (table == &metric || !takes_prefix_only))
      return Unit{found->second.first, 0, found->second.second};
  if (word == "C" || word == "F")
    return Unit{1, 0, {}, true};
  return std::nullopt;
}

class UnitParser {
public:
  explicit UnitParser(std::string text) : text(std::move(text)) {}

  std::optional<Unit> whole() {
    const std::optional<Unit> unit = product(false);
    return place == text.size() ? unit : std::nullopt;
  }

private:
  static bool is_letter(char c) {
    return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '%';
  }
  bool is_digit_at(std::size_t i) const {
    return i < text.size() && text[i] >= '0' && text[i] <= '9';
  }

  /// Below a slash that has a mass above it, mK and ms are a metre times a kelvin or a second.
  /// Other units may be joined too, as in mPas.
  static std::optional<Unit> of_word(const std::string &word, bool is_below,
                                     bool may_be_two = true) {
    static const std::map<char, double> prefixes = {
        {'G', 1e9},  {'M', 1e6},  {'k', 1e3},  {'h', 1e2},  {'d', 1e-1},
        {'c', 1e-2}, {'m', 1e-3}, {'u', 1e-6}, {'n', 1e-9}, {'p', 1e-12}};
    if (std::optional<Unit> unit = plain_unit(word, false))
      return unit;
    const bool is_metre_times = is_below && (word == "mK" || word == "ms" || word == "mC");
    if (std::optional<Unit> unit = plain_unit(word.substr(1), true);
        unit && prefixes.count(word[0]) > 0 && !is_metre_times) {
      unit->factor *= prefixes.at(word[0]);
      return unit;
    }
    for (const std::string last : {"s", "K", "degC", "degF", "C", "m"})
      if (const std::size_t n = word.size() - last.size();
          may_be_two && word.size() > last.size() && word.substr(n) == last)
        if (const std::optional<Unit> first = of_word(word.substr(0, n), false, false))
          return times(*first, plain_unit(last, false).value(), 1);
    return std::nullopt;
  }

  int exponent() {
    std::size_t i = place + (text[place] == '^' ? 1 : 0);
    const int sign = i < text.size() && text[i] == '-' ? -1 : 1;
    if (i += sign < 0 ? 1 : 0; !is_digit_at(i))
      return 1;
    place = i + 1;
    return sign * (text[i] - '0');
  }

  std::optional<Unit> factor(bool is_below) {
    if (text[place] == '(') {
      ++place;
      const std::optional<Unit> inner = product(is_below);
      return place++ < text.size() ? inner : std::nullopt;
    }
    for (const std::string ten : {"10^", "1e", "1E"})
      if (text.compare(place, ten.size(), ten) == 0) {
        char *end = nullptr;
        const long power = std::strtol(&text[place + ten.size()], &end, 10);
        place = end - text.data();
        return std::abs(power) < 30 ? std::optional(Unit{std::pow(10.0, power)}) : std::nullopt;
      }
    const std::size_t start = place++;
    while (is_letter(text[start]) && place < text.size() && is_letter(text[place]))
      ++place;
    return of_word(text.substr(start, place - start), is_below);
  }

  std::optional<Unit> product(bool is_below) {
    Unit result;
    for (int sign = 1; place < text.size() && text[place] != ')';) {
      if (std::string_view(" *.-/").find(text[place]) != std::string::npos) {
        sign = text[place++] == '/' ? -1 : sign;
        continue;
      }
      const std::optional<Unit> next = factor(is_below || (sign < 0 && result.powers[1] != 0));
      if (!next)
        return std::nullopt;
      result = times(result, *next, sign * exponent());
    }
    return result;
  }

  std::string text;
  std::size_t place = 0;
};

std::string in_ascii(std::string text) {
  static const std::vector<std::pair<std::string, std::string>> spellings = {
      {"\u00B7", " "},        {"\u22C5", " "},     {"\u00D7", " "},
      {"\u00B9", "1"},        {"\u00B2", "2"},     {"\u00B3", "3"},
      {"\u207B", "-"},        {"\u2212", "-"},     {"\u00B5", "u"},
      {"\u03BC", "u"},        {"\u03A9", "Ohm"},   {"\u2126", "Ohm"},
      {"\u2103", " degC"},    {"\u00B0", " deg"},  {"\u00BA", " deg"},
      {"Deg", "deg"},         {"degrees", "deg"},  {"deg.", "deg"},
      {"deg ", "deg"},        {"per ", "/"},       {"seconds", "s"},
      {"second", "s"},        {"minutes", "min"},  {"inches", "in"},
      {"inch", "in"},         {"feet", "ft"},      {"years", "yr"},
      {"oC", "degC"},         {"Celsius", "degC"}, {"celsius", "degC"},
      {"Fahrenheit", "degF"}, {"degdeg", "deg"},   {"kelvin", "K"},
      {"Kelvin", "K"},        {"**", "^"}};
  for (const auto &[written, plain] : spellings)
    for (std::size_t at = 0; (at = text.find(written, at)) != std::string::npos; at += plain.size())
      text.replace(at, written.size(), plain);
  if (folded(text).find("btu") != std::string::npos)
    for (std::size_t at = 1; at < text.size(); ++at)
      if ((text[at] == 'F' || text[at] == 'R') && text[at - 1] != 'g')
        text.insert(std::exchange(at, at + 4), " deg");
  return trimmed(text);
}

using NameAndUnit = std::pair<std::string, std::string>;

bool is_bracketed(const std::string &part) {
  return part.size() > 1 && (part[0] == '(' || part[0] == '[') &&
         (part.back() == ')' || part.back() == ']');
}

/// The unit starts so many letters after the mark.
std::optional<NameAndUnit> split_at(const std::string &text, const char *mark, std::size_t length) {
  const std::size_t at = text.find(mark);
  if (at == 0 || at >= text.find_first_of("([", 1) || !Unit::named(text.substr(at + length)))
    return std::nullopt;
  return NameAndUnit(trimmed(text.substr(0, at)), trimmed(text.substr(at + length)));
}

/// As in "c, J/kg K", "t in s" and a degree sign after a space.
std::optional<NameAndUnit> at_a_mark(const std::string &text) {
  for (const auto &[mark, length] : {std::pair(",", 1), {" in ", 4}, {" \u00B0", 1}})
    if (std::optional<NameAndUnit> parts = split_at(text, mark, length))
      return parts;
  return std::nullopt;
}

/// As in "T / K".
std::optional<NameAndUnit> at_a_slash(const std::string &text) { return split_at(text, "/", 1); }

/// As in "k W/mK", "W/mK" and "T_degC". Only these words are taken for a unit without a mark, since
/// the others are quantities too.
std::optional<NameAndUnit> at_a_plain_unit(const std::string &text) {
  static const std::set<std::string> above_a_slash = {"W", "mW", "kW", "J", "kJ", "kg", "N", "mN"},
                                     alone = {"C",   "degC", "degF", "cP", "mPas",
                                              "kPa", "MPa",  "GPa",  "mm"};
  const std::size_t slash = text.find('/'), start = text.find_last_of(" _", slash) + 1;
  const std::string word = text.substr(start, slash - start);
  if (text.find_first_of("([") < start ||
      (slash == std::string::npos ? alone : above_a_slash).count(word) == 0 ||
      (start == 0 && slash == std::string::npos) || !Unit::named(text.substr(start)))
    return std::nullopt;
  return NameAndUnit(text.substr(0, std::max<std::size_t>(start, 1) - 1), text.substr(start));
}

/// As in "k(T) [W/(m K)]".
std::optional<NameAndUnit> at_last_bracket(const std::string &text) {
  int depth = 0;
  for (std::size_t at = text.size(); at-- > 1;) {
    depth += text[at] == ')' || text[at] == ']' ? 1 : text[at] == '(' || text[at] == '[' ? -1 : 0;
    if (depth <= 0)
      return is_bracketed(text.substr(at))
                 ? std::optional(NameAndUnit(trimmed(text.substr(0, at)), text.substr(at)))
                 : std::nullopt;
  }
  return std::nullopt;
}

bool is_time_or_temperature(const std::string &name) {
  const std::string words = folded(name);
  return words.rfind('t', 0) == 0 || words.find("time") != std::string::npos ||
         words.find("temp") != std::string::npos;
}

/// A lone letter is as often a quantity or a phase, as in "k(T)" and "k (s)".
bool is_unit_of(char letter, const std::string &name) {
  const std::string words = folded(name);
  const bool is_viscosity =
      words == "mu" || words == "eta" || words.find("visc") != std::string::npos;
  const std::string_view letters = is_time_or_temperature(name) ? "KCFshd"
                                   : is_viscosity               ? "P"
                                                                : "KmAVWNJ%";
  return letters.find(letter) != std::string_view::npos;
}

} // namespace

std::optional<Unit> Unit::named(const std::string &text) {
  const std::string plain = in_ascii(text);
  std::optional<Unit> unit =
      plain.empty() || plain.size() > longest_unit ? std::nullopt : UnitParser(plain).whole();
  if (unit)
    unit->offset = plain == "degC" ? 273.15 : plain == "degF" ? 459.67 * 5 / 9 : 0;
  return unit;
}

bool Unit::is_si() const { return std::abs(factor - 1) < 1e-12 && offset == 0; }

bool Unit::measures_the_same_as(const Unit &other) const {
  return is_vague || other.is_vague || powers == other.powers;
}

Heading::Heading(const std::string &text, const std::string &below) : text(text), name(text) {
  std::string written = below;
  for (const auto way : {at_a_mark, at_a_plain_unit, at_a_slash, at_last_bracket})
    if (const std::optional<NameAndUnit> parts = way(text)) {
      std::tie(name, written) = *parts;
      break;
    }
  // Tables differ in which way such a factor goes.
  if (name.find("10^") != std::string::npos) {
    unit_text = text.substr(text.find("10^"));
    return;
  }
  const bool is_marked = is_bracketed(written) && written[0] == '[';
  if (is_bracketed(written) &&
      (is_marked || !Unit::named(written) || written.find(')') + 1 == written.size()))
    written = trimmed(written.substr(1, written.size() - 2));
  if (written == "-" || (written.size() == 1 && !is_marked && !is_unit_of(written[0], name)))
    return;
  const bool is_degree = (written == "C" || written == "F") && is_time_or_temperature(name);
  unit = Unit::named(is_degree ? "deg" + written : written);
  if (unit || is_marked || written.find('/') != std::string::npos)
    unit_text = written;
}

} // namespace convecta::internal
