// The names that all expressions of a case share: its Constants, Functions and Tables.
#pragma once

#include "input/expression.h"
#include "input/section.h"

#include <map>
#include <set>

namespace convecta::internal {

class Scope {
public:
  Scope() = default;

  /// `overrides` replace the values of constants; those that depend on them follow.
  explicit Scope(Section &root, std::map<std::string, double> overrides = {});

  /// Names that are neither constants nor functions become the expression's variables.
  Expression compile(const std::string &text, const Origin &origin) const;

  /// An expression in the given variables alone. It reads them in the order given.
  class Function {
  public:
    double operator()(const double *arguments) const {
      return expression.evaluate<double>([&](unsigned i) { return arguments[positions[i]]; });
    }

  private:
    friend class Scope;
    Expression expression;
    std::vector<unsigned> positions;
  };
  Function function(const std::string &text, const Origin &origin,
                    const std::vector<std::string> &variables) const;

  /// The finite value of an expression in constants.
  double number(const std::string &text, const Origin &origin) const;

  [[noreturn]] void reject_name(const std::string &name, const Origin &origin,
                                std::vector<std::string> variables) const;

  std::vector<std::string> constant_names() const;

  /// The entry that defines this constant or function, if any.
  const Entry *definition(const std::string &name) const;

  /// Whether an expression compiled so far depends on this constant.
  bool was_used(const std::string &name) const { return used.count(name) > 0; }

private:
  class Compiler;

  std::map<std::string, Entry> constants, functions;
  std::map<std::string, std::shared_ptr<const Table>> tables;
  std::map<std::string, std::shared_ptr<const PlaceFunction>> stored_fields;
  std::map<std::string, double> overrides;
  bool is_complete = false; ///< Until then it only tries its own definitions.
  mutable std::set<std::string> used;
};

} // namespace convecta::internal
