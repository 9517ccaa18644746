// The syntax of expressions, which is muParser's.
#pragma once

#include "input/expression.h"
#include "runtime/errors.h"

#include <functional>

namespace convecta::internal {

using NameResolver = std::function<Expression::Step(const std::string &name)>;

/// Appends the steps for `text` to the expression, and returns the last.
Expression::Step parse_expression(const std::string &text, const Origin &origin,
                                  Expression &expression, const NameResolver &resolve);

bool is_name(const std::string &text);

} // namespace convecta::internal
