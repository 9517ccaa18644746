#include "input/expression.h"

#include <set>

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

Expression::Step Expression::add_call(std::shared_ptr<const PlaceFunction> function,
                                      std::array<Step, 3> place) {
  const auto [x, y, z] =
      std::array{steps[place[0]].number, steps[place[1]].number, steps[place[2]].number};
  if (x && y && z)
    return add_number((*function)(*x, *y, *z));
  return add({nullptr, place, std::nullopt, nullptr, std::move(function)});
}

unsigned Expression::n_inputs(Step step) const {
  if (steps[step].function)
    return 3;
  return steps[step].table                  ? 1
         : steps[step].operation != nullptr ? steps[step].operation->arity
                                            : 0;
}

Expression Expression::part(Step last) const {
  std::vector<char> is_needed(last + 1);
  is_needed[last] = 1;
  for (Step step = last + 1; step-- > 0;)
    for (unsigned i = 0; is_needed[step] != 0 && i < n_inputs(step); ++i)
      is_needed[steps[step].inputs[i]] = 1;
  Expression copy;
  std::vector<Step> copies(last + 1);
  for (Step step = 0; step <= last; ++step) {
    if (is_needed[step] == 0)
      continue;
    Instruction own = steps[step];
    const bool is_variable = !own.number && n_inputs(step) == 0;
    for (unsigned i = 0; !is_variable && i < own.inputs.size(); ++i)
      own.inputs[i] = i < n_inputs(step) ? copies[own.inputs[i]] : 0;
    copies[step] = is_variable ? copy.add_variable(variable_names[own.inputs[0]]) : copy.add(own);
  }
  copy.result = copies[last];
  return copy;
}

std::vector<Expression> Expression::parts_in(unsigned variable) const {
  constexpr unsigned on_this = 1, on_others = 2;
  std::vector<unsigned> dependence(steps.size());
  std::vector<bool> is_zero(steps.size());
  const Operation *product = find_operation("*");
  std::set<Step> largest = {result};
  for (Step step = 0; step < steps.size(); ++step) {
    if (!steps[step].number && n_inputs(step) == 0)
      dependence[step] = steps[step].inputs[0] == variable ? on_this : on_others;
    for (unsigned i = 0; i < n_inputs(step); ++i)
      dependence[step] |= dependence[steps[step].inputs[i]];
    is_zero[step] = steps[step].number == 0.0 ||
                    (steps[step].operation == product &&
                     (is_zero[steps[step].inputs[0]] || is_zero[steps[step].inputs[1]]));
    if (is_zero[step])
      dependence[step] = 0;
    else if (dependence[step] != on_this)
      largest.insert(steps[step].inputs.begin(), steps[step].inputs.begin() + n_inputs(step));
  }
  std::vector<Expression> parts;
  for (const Step step : largest)
    if (dependence[step] == on_this && n_inputs(step) > 0)
      parts.push_back(part(step));
  return parts;
}

bool Expression::has_number(double size) const {
  return std::any_of(steps.begin(), steps.end(), [&](const Instruction &step) {
    return step.number && std::abs(std::abs(*step.number) / size - 1) < 1e-3;
  });
}

bool Expression::is_affine() const {
  return std::all_of(steps.begin(), steps.end(), [&](const Instruction &step) {
    if (step.number || step.operation == nullptr)
      return !step.table && !step.function;
    const auto is_number = [&](unsigned i) { return steps[step.inputs[i]].number.has_value(); };
    const std::string name = step.operation->name;
    return name == "+" || name == "-" || name == "-x" || (name == "/" && is_number(1)) ||
           (name == "*" && (is_number(0) || is_number(1)));
  });
}

void Expression::append_pieces(std::vector<double> &pieces) const {
  const auto &values = std::get<std::vector<double>>(registers);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto &[operation, in, number, table, function] = steps[i];
    if (table)
      pieces.push_back(static_cast<double>(table->piece(values[in[0]])));
    else if (operation != nullptr && operation->piece != nullptr)
      pieces.push_back(
          std::isnan(values[i]) ? 0 : operation->piece(values[in[0]], values[in[1]], values[i]));
  }
}

std::optional<double> Expression::constant() const { return steps[result].number; }

} // namespace convecta::internal
