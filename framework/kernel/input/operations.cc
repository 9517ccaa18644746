#include "input/operations.h"

#include <cctype>
#include <set>

namespace convecta::internal {
namespace {

using std::abs;

double plain(double x) { return x; }
double plain(const Real &x) { return x.value(); }
double truth(bool condition) { return condition ? 1 : 0; }
double min(double a, double b) { return b < a || std::isnan(b) ? b : a; }
double max(double a, double b) { return b > a || std::isnan(b) ? b : a; }

template <class Function>
Operation make_operation(const char *name, unsigned arity, Function function) {
  return {name, arity, function, function};
}

#define OPERATION(name, arity, ...)                                                                \
  make_operation(                                                                                  \
      name, arity,                                                                                 \
      []([[maybe_unused]] const auto &a, [[maybe_unused]] const auto &b,                           \
         [[maybe_unused]] const auto &c) -> std::decay_t<decltype(a)> { return __VA_ARGS__; })
#define FUNCTION(name) OPERATION(#name, 1, name(a))

std::vector<Operation> with_pieces(std::vector<Operation> all) {
  const std::set<std::string> stepwise = {"<",  ">",    "<=",   ">=",  "==",    "!=",  "&&",
                                          "||", "sign", "rint", "int", "floor", "ceil"};
  for (Operation &operation : all) {
    const std::string name = operation.name;
    if (stepwise.count(name) > 0)
      operation.piece = [](double /*a*/, double /*b*/, double result) { return result; };
    else if (name == "min" || name == "max")
      operation.piece = [](double a, double b, double /*result*/) { return truth(a < b); };
    else if (name == "abs" || name == "atan2")
      operation.piece = [](double a, double /*b*/, double /*result*/) { return truth(a < 0); };
  }
  return all;
}

const std::vector<Operation> &operations() {
  static const std::vector<Operation> all = with_pieces({
      OPERATION("+", 2, a + b),
      OPERATION("-", 2, a - b),
      OPERATION("*", 2, (a) * (b)),
      OPERATION("/", 2, a / b),
      OPERATION("-x", 1, -a),
      OPERATION("<", 2, truth(a < b)),
      OPERATION(">", 2, truth(a > b)),
      OPERATION("<=", 2, truth(a <= b)),
      OPERATION(">=", 2, truth(a >= b)),
      OPERATION("==", 2, truth(a == b)),
      OPERATION("!=", 2, truth(a != b)),
      OPERATION("&&", 2, truth(a != 0 && b != 0)),
      OPERATION("||", 2, truth(a != 0 || b != 0)),
      OPERATION("if", 3, a != 0 ? b : c),
      OPERATION("pow", 2, pow(a, b)),
      OPERATION("atan2", 2, atan2(a, b)),
      OPERATION("min", 2, min(a, b)),
      OPERATION("max", 2, max(a, b)),
      OPERATION("ln", 1, log(a)),
      OPERATION("cot", 1, 1 / tan(a)),
      OPERATION("sec", 1, 1 / cos(a)),
      OPERATION("csc", 1, 1 / sin(a)),
      OPERATION("sign", 1, truth(a > 0) - truth(a < 0)),
      OPERATION("rint", 1, std::floor(plain(a) + 0.5)),
      OPERATION("int", 1, std::round(plain(a))),
      OPERATION("floor", 1, std::floor(plain(a))),
      OPERATION("ceil", 1, std::ceil(plain(a))),
      FUNCTION(abs),
      FUNCTION(sqrt),
      FUNCTION(exp),
      FUNCTION(log),
      FUNCTION(log2),
      FUNCTION(log10),
      FUNCTION(sin),
      FUNCTION(cos),
      FUNCTION(tan),
      FUNCTION(asin),
      FUNCTION(acos),
      FUNCTION(atan),
      FUNCTION(sinh),
      FUNCTION(cosh),
      FUNCTION(tanh),
      FUNCTION(asinh),
      FUNCTION(acosh),
      FUNCTION(atanh),
      FUNCTION(erf),
      FUNCTION(erfc),
  });
  return all;
}

} // namespace

const Operation *find_operation(const std::string &name) {
  for (const Operation &operation : operations())
    if (operation.name == name)
      return &operation;
  return nullptr;
}

std::vector<std::string> function_names() {
  std::vector<std::string> names = {"sum", "avg"};
  for (const Operation &operation : operations())
    if (std::isalpha(operation.name[0]) != 0)
      names.emplace_back(operation.name);
  return names;
}

} // namespace convecta::internal
