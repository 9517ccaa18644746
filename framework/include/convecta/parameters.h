// Reading a section of the parameter file. Each call is the one declaration of its parameter.
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace convecta {

namespace internal {
class Reader;
}

/// The values that a parameter may take.
struct Range {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool excludes_lower = false;
};

constexpr Range at_least(double lower) { return {lower}; }
constexpr Range between(double lower, double upper) { return {lower, upper}; }
constexpr Range positive = {0, std::numeric_limits<double>::infinity(), true};
constexpr Range non_negative = at_least(0);

/// In place of a default: the user must give the parameter.
constexpr std::nullopt_t required = std::nullopt;

/// A default, as a number or as the text that a user would type.
struct Default {
  Default(std::nullopt_t /*none*/) {}
  Default(double number);
  Default(int number) : Default(static_cast<double>(number)) {}
  Default(const char *text) : text(text) {}
  Default(const std::string &text) : text(text) {}

  std::optional<std::string> text;
};

/// One section of the parameter file. Numbers may be expressions in the case's Constants. Bad
/// values end the run with a message, so what comes back needs no further check.
class Parameters {
public:
  using Text = const std::string &;

  explicit Parameters(internal::Reader &reader) : reader(reader) {}

  double number(Text name, Text unit, Text help, const Default &value = required, Range range = {});
  std::optional<double> optional_number(Text name, Text unit, Text help, Range range = {});
  int integer(Text name, Text help, const Default &value = required, Range range = {});
  bool flag(Text name, Text help, bool value);

  /// One of the choices, spelled as in the list. The first is the default.
  std::string choice(Text name, Text help, const std::vector<std::string> &choices);

  std::string text(Text name, Text help, const Default &value = required);

  /// The items between top-level commas or semicolons.
  std::vector<std::string> list(Text name, Text help, const Default &value = required);

  /// A list of `count` numbers, or of any length if that is zero.
  std::vector<double> numbers(Text name, Text unit, Text help, unsigned count = 0,
                              const Default &value = required, Range range = {});

  /// The value of an expression that is a part of an entry with its own syntax.
  double number_within(Text name, Text expression) const;

  bool is_set(Text name) const;

  /// Whether the plugin is built just for the manual. Required entries then have made-up values.
  bool is_described() const;

  /// Ends the run with a message that points at this entry, or at the section if it has none.
  [[noreturn]] void reject(Text name, Text why) const;

  /// Calls reject() unless the condition holds. The made-up values for the manual need not meet it.
  void require(bool condition, Text name, Text why) const {
    if (!condition && !is_described())
      reject(name, why);
  }

  /// A call of reject() to keep, for input whose fault shows only at a point.
  std::function<void(Text why)> objection(Text name) const;

protected:
  friend class internal::Reader;
  internal::Reader &reader;
};

} // namespace convecta
