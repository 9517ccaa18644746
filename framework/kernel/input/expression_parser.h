// The syntax of expressions, which is muParser's.
#pragma once

#include "input/expression.h"

#include <convecta/advanced/errors.h>

#include <functional>

namespace convecta::internal {

/// What the names in an expression stand for.
struct Names {
  std::function<Expression::Step(const std::string &name)> resolve;
  std::function<bool(const std::string &name)> is_table;
  std::function<Expression::Step(const std::string &table, Expression::Step argument,
                                 const Origin &origin)>
      look_up;
  /// Null for a name that is none.
  std::function<std::shared_ptr<const PlaceFunction>(const std::string &name)> place_function;
  /// How deep the parsers are that have led here, through the definitions of names.
  unsigned depth = 0;
};

/// Appends the steps for `text` to the expression, and returns the last.
Expression::Step parse_expression(const std::string &text, const Origin &origin,
                                  Expression &expression, Names &names);

bool is_name(const std::string &text);

} // namespace convecta::internal
