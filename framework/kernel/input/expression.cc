#include "input/expression.h"

namespace convecta::internal {

Expression::Step Expression::add(const Instruction &instruction) {
  steps.push_back(instruction);
  return steps.size() - 1;
}

Expression::Step Expression::add_number(double value) { return add({nullptr, {}, value}); }

Expression::Step Expression::add_variable(const std::string &name) {
  variable_names.push_back(name);
  return add({nullptr, {static_cast<unsigned>(variable_names.size() - 1), 0, 0}, std::nullopt});
}

Expression::Step Expression::add_operation(const Operation &operation,
                                           std::array<Step, 3> arguments) {
  std::array<double, 3> numbers{};
  for (unsigned i = 0; i < operation.arity; ++i) {
    const std::optional<double> number = steps[arguments[i]].number;
    if (!number)
      return add({&operation, arguments, std::nullopt});
    numbers[i] = *number;
  }
  return add_number(operation.on_doubles(numbers[0], numbers[1], numbers[2]));
}

Expression::Step Expression::add_lookup(std::shared_ptr<const Table> table, Step argument) {
  if (const std::optional<double> number = steps[argument].number)
    return add_number((*table)(*number));
  return add({nullptr, {argument, 0, 0}, std::nullopt, std::move(table)});
}

std::optional<double> Expression::constant() const { return steps[result].number; }

} // namespace convecta::internal
