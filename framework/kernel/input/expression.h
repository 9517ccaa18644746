// Compiled expressions. muParser computes with doubles alone, and the Jacobian needs Real.
#pragma once

#include "input/operations.h"
#include "input/place_function.h"
#include "input/table.h"

#include <array>
#include <memory>
#include <optional>
#include <tuple>

namespace convecta::internal {

/// A straight-line program, in which each step is a number, a variable or an operation on earlier
/// steps. Operations on numbers are done while it is built.
class Expression {
public:
  using Step = unsigned;

  Step add_number(double value);
  Step add_variable(const std::string &name);
  Step add_operation(const Operation &operation, std::array<Step, 3> arguments);
  Step add_lookup(std::shared_ptr<const Table> table, Step argument);
  Step add_call(std::shared_ptr<const PlaceFunction> function, std::array<Step, 3> place);
  void set_result(Step step) { result = step; }

  /// Its value, if that depends on no variable.
  std::optional<double> constant() const;

  /// Whether it is a number plus multiples of its variables.
  bool is_affine() const;

  const std::vector<std::string> &variables() const { return variable_names; }

  std::size_t size() const { return steps.size(); }

  /// The steps that this one needs.
  Expression part(Step last) const;

  /// Whether one of its numbers is about as large as this.
  bool has_number(double size) const;

  /// That of a table's values, if it is just a call of the table.
  Heading heading;

  /// The largest parts that depend on this variable and on no other, without the variable itself.
  /// One with a factor of zero is left out.
  std::vector<Expression> parts_in(unsigned variable) const;

  /// Appends the smooth piece on which each operation or table was, in the last evaluate<double>().
  void append_pieces(std::vector<double> &pieces) const;

  /// `variable(i)` gives the value of variables()[i]. Number is double or Real.
  template <class Number, class Lookup> Number evaluate(const Lookup &variable) const {
    auto &values = std::get<std::vector<Number>>(registers);
    for (std::size_t i = values.size(); i < steps.size(); ++i)
      values.emplace_back(steps[i].number.value_or(0));
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const auto &[operation, in, number, table, function] = steps[i];
      if (number)
        continue;
      if (table)
        values[i] = (*table)(values[in[0]]);
      else if (function)
        values[i] = (*function)(values[in[0]], values[in[1]], values[in[2]]);
      else if (operation == nullptr)
        values[i] = variable(in[0]);
      else if constexpr (std::is_same_v<Number, double>)
        values[i] = operation->on_doubles(values[in[0]], values[in[1]], values[in[2]]);
      else
        values[i] = operation->on_reals(values[in[0]], values[in[1]], values[in[2]]);
    }
    return values[result];
  }

private:
  struct Instruction {
    const Operation *operation;
    std::array<unsigned, 3> inputs;
    std::optional<double> number;
    std::shared_ptr<const Table> table = nullptr;
    std::shared_ptr<const PlaceFunction> function = nullptr;
  };

  Step add(const Instruction &instruction);
  unsigned n_inputs(Step step) const;

  std::vector<Instruction> steps;
  std::vector<std::string> variable_names;
  Step result = 0;
  mutable std::tuple<std::vector<double>, std::vector<Real>> registers;
};

} // namespace convecta::internal
