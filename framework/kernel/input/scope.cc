#include "input/scope.h"

#include "input/expression_parser.h"
#include "input/table_calls.h"
#include "input/table_input.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

constexpr std::size_t longest_chain = 100;

const std::map<std::string, double> mathematical_constants = {
    {"pi", M_PI}, {"Pi", M_PI}, {"PI", M_PI}, {"_pi", M_PI}, {"_e", M_E}};

} // namespace

/// Builds one expression, into which each constant and function is expanded once.
class Scope::Compiler {
public:
  explicit Compiler(const Scope &scope) : scope(scope) {
    names.resolve = [this](const std::string &name) {
      const auto found = known.find(name);
      return found != known.end() ? found->second : known[name] = expand(name);
    };
    names.is_table = [&scope](const std::string &name) { return scope.tables.count(name) > 0; };
    names.place_function = [&scope](const std::string &name) {
      return scope.stored_fields.count(name) > 0 ? scope.stored_fields.at(name) : nullptr;
    };
    names.look_up = [this](const std::string &name, Expression::Step argument,
                           const Origin &origin) {
      return table_calls.add(name, this->scope.tables.at(name), argument, origin);
    };
  }

  Expression::Step parse(const std::string &text, const Origin &origin) {
    return parse_expression(text, origin, expression, names);
  }

  Expression expression;
  TableCalls table_calls{expression};

private:
  Expression::Step expand(const std::string &name) {
    const Entry *entry = scope.definition(name);
    if (entry == nullptr)
      return mathematical_constants.count(name) > 0
                 ? expression.add_number(mathematical_constants.at(name))
                 : expression.add_variable(name);
    scope.used.insert(name);
    if (scope.overrides.count(name) > 0)
      return expression.add_number(scope.overrides.at(name));

    const auto earlier = std::find(chain.begin(), chain.end(), name);
    if (earlier != chain.end()) {
      // From the same member, whichever of them has led here.
      std::rotate(earlier, std::max_element(earlier, chain.end()), chain.end());
      throw InputError(scope.definition(*earlier)->origin,
                       "This depends on itself: " + joined({earlier, chain.end()}, " -> ") +
                           " -> " + *earlier + ".");
    }
    if (chain.size() == longest_chain)
      throw InputError(entry->origin,
                       formatted("Definitions nest at most %zu deep.", longest_chain));
    chain.push_back(name);
    const Expression::Step step = parse(entry->value, entry->origin);
    chain.pop_back();
    return step;
  }

  const Scope &scope;
  Names names;
  std::map<std::string, Expression::Step> known;
  std::vector<std::string> chain;
};

Scope::Scope(Section &root, std::map<std::string, double> overrides)
    : overrides(std::move(overrides)) {
  for (const auto &[section, table] :
       {std::pair("Constants", &constants), {"Functions", &functions}})
    for (const Entry &entry : root.enter(section).read_all()) {
      if (!is_name(entry.name))
        throw InputError(entry.origin, "A name has letters, digits and underscores, and does not "
                                       "start with a digit.");
      if (mathematical_constants.count(entry.name) > 0 ||
          (entry.name.size() == 1 && entry.name.find_first_of("xyzt") == 0) || entry.name == "id" ||
          entry.name == "free")
        throw InputError(entry.origin, in_quotes(entry.name) + " is a built-in name.");
      if (const Entry *other = definition(entry.name))
        throw InputError(entry.origin,
                         "This is already a constant, at " + other->origin.place() + ".");
      (*table)[entry.name] = entry;
    }
  if (const Section *stored = root.find_section("Stored fields"))
    for (const Section &section : stored->sections)
      stored_fields[section.name] = section.function;
  Complaints complaints;
  for (Section &section : root.enter("Tables").enter_all())
    complaints.attempt([&] {
      if (!is_name(section.name) || find_operation(folded(section.name)) != nullptr ||
          definition(section.name) != nullptr)
        throw InputError(section.origin, "A table is called like a function, so it needs a name of "
                                         "its own, of letters, digits and underscores.");
      tables[section.name] = read_table(section, root, *this);
    });
  complaints.raise();
  for (const auto &constant : constants)
    complaints.attempt([&] { number(constant.second.value, constant.second.origin); });
  for (const auto &function : functions)
    complaints.attempt([&] { compile(function.second.value, function.second.origin); });
  complaints.raise();
  used.clear();
  is_complete = true;
}

Expression Scope::compile(const std::string &text, const Origin &origin) const {
  Compiler compiler(*this);
  compiler.table_calls.finish(compiler.parse(text, origin), is_complete);
  const std::optional<double> value = compiler.expression.constant();
  if (value && !std::isfinite(*value))
    throw InputError(origin, in_quotes(text) + " is not a finite number.");
  return std::move(compiler.expression);
}

Scope::Function Scope::function(const std::string &text, const Origin &origin,
                                const std::vector<std::string> &variables) const {
  Function result;
  result.expression = compile(text, origin);
  for (const std::string &name : result.expression.variables()) {
    const auto found = std::find(variables.begin(), variables.end(), name);
    if (found == variables.end())
      reject_name(name, origin, variables);
    result.positions.push_back(found - variables.begin());
  }
  return result;
}

double Scope::number(const std::string &text, const Origin &origin) const {
  return function(text, origin, {}).expression.constant().value();
}

void Scope::reject_name(const std::string &name, const Origin &origin,
                        std::vector<std::string> variables) const {
  if (tables.count(name) > 0)
    throw InputError(origin, "A table needs an argument, as in " + name + "(t).");
  for (const auto *table : {&constants, &functions})
    for (const auto &[known, entry] : *table)
      variables.push_back(known);
  variables.emplace_back("pi");
  throw InputError(origin, "The name " + in_quotes(name) + " is not known here." +
                               suggestion(name, variables));
}

std::vector<std::string> Scope::constant_names() const {
  std::vector<std::string> names;
  for (const auto &[name, entry] : constants)
    names.push_back(name);
  return names;
}

const Entry *Scope::definition(const std::string &name) const {
  for (const auto *table : {&constants, &functions})
    if (const auto found = table->find(name); found != table->end())
      return &found->second;
  return nullptr;
}

} // namespace convecta::internal
