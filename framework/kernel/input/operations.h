// The operators and functions of the expression language.
#pragma once

#include <convecta/real.h>

#include <string>
#include <vector>

namespace convecta::internal {

/// An operation on up to three numbers, for both number types.
struct Operation {
  const char *name;
  unsigned arity;
  double (*on_doubles)(const double &, const double &, const double &);
  Real (*on_reals)(const Real &, const Real &, const Real &);

  /// Numbers the smooth pieces of an operation that has jumps or kinks; null for any other.
  double (*piece)(double a, double b, double result) = nullptr;
};

const Operation *find_operation(const std::string &name);
std::vector<std::string> function_names();

} // namespace convecta::internal
