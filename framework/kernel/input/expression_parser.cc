#include "input/expression_parser.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <cctype>

namespace convecta::internal {
namespace {

using Step = Expression::Step;

constexpr unsigned deepest_nesting = 200;

bool starts_name(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

/// Recursive descent. From loose to tight: ?:, ||, &&, comparisons, + -, * /, signs, ^.
class Parser {
public:
  Parser(const std::string &text, const Origin &origin, Expression &out, Names &names)
      : text(text), origin(origin), out(out), names(names) {}

  Step whole() {
    if (peek() == '\0')
      throw InputError(origin, "A value is missing.");
    const Step step = conditional();
    if (peek() == ',' || peek() == ';')
      fail("One value is wanted, not a list (and the decimal mark is a point)");
    if (continues_name(peek()) || peek() == '(')
      fail("An operator is missing");
    if (position != text.size())
      fail("Unexpected character");
    return step;
  }

private:
  Step conditional() {
    const Nesting nesting(*this);
    const Step condition = binary(0);
    if (!accept("?"))
      return condition;
    const Step yes = conditional();
    expect(":");
    return apply("if", {condition, yes, conditional()});
  }

  Step binary(std::size_t level) {
    static const std::vector<std::vector<std::string>> levels = {
        {"||", "|"}, {"&&", "&"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};
    if (level == levels.size())
      return signed_power();
    Step left = binary(level + 1);
    for (unsigned count = 0;; ++count) {
      const auto symbol = std::find_if(levels[level].begin(), levels[level].end(),
                                       [&](const std::string &word) { return accept(word); });
      if (symbol == levels[level].end())
        return left;
      if (level == 2 && count > 0)
        fail("Comparisons cannot be chained; join them with &&");
      left = apply(level < 2 ? levels[level][0] : *symbol, {left, binary(level + 1)});
    }
  }

  Step signed_power() {
    const Nesting nesting(*this);
    if (accept("-"))
      return apply("-x", {signed_power()});
    if (accept("+"))
      return signed_power();
    const Step base = primary();
    return accept("^") ? apply("pow", {base, signed_power()}) : base;
  }

  Step primary() {
    if (accept("(")) {
      const Step step = conditional();
      expect(")");
      return step;
    }
    if (is_digit(peek()) || peek() == '.')
      return number();
    if (!starts_name(peek()))
      fail(peek() == '*' ? "A power is written with ^" : "A number or a name is missing");
    const std::size_t start = position;
    while (position < text.size() && continues_name(text[position]))
      ++position;
    const std::string name = text.substr(start, position - start);
    return accept("(") ? call(name) : names.resolve(name);
  }

  Step number() {
    std::string_view rest = std::string_view(text).substr(position);
    const std::optional<double> value = take_number(rest);
    if (!value)
      fail("This is not a valid number");
    position = text.size() - rest.size();
    return out.add_number(*value);
  }

  Step call(const std::string &written) {
    std::vector<Step> arguments = {conditional()};
    while (accept(","))
      arguments.push_back(conditional());
    expect(")");

    if (names.is_table(written)) {
      if (arguments.size() != 1)
        throw InputError(origin, "The table " + in_quotes(written) + " takes one argument.");
      return names.look_up(written, arguments[0], origin);
    }
    if (const auto function = names.place_function ? names.place_function(written) : nullptr) {
      if (arguments.size() != function->dim)
        throw InputError(origin, in_quotes(written) + " takes a place, such as " + written +
                                     (function->dim == 2 ? "(x, y)." : "(x, y, z)."));
      return out.add_call(function, {arguments[0], arguments[1], arguments.back()});
    }
    const std::string name = folded(written);
    if (name == "min" || name == "max" || name == "sum" || name == "avg") {
      Step step = arguments[0];
      for (std::size_t i = 1; i < arguments.size(); ++i)
        step = apply(name[0] == 'm' ? name : "+", {step, arguments[i]});
      const auto count = static_cast<double>(arguments.size());
      return name == "avg" ? apply("/", {step, out.add_number(count)}) : step;
    }
    const Operation *operation = find_operation(name);
    if (operation == nullptr)
      throw InputError(origin, "There is no function or table " + in_quotes(written) + "." +
                                   suggestion(name, function_names()));
    if (arguments.size() != operation->arity)
      throw InputError(origin, formatted("%s takes %u argument(s), not %zu.", name.c_str(),
                                         operation->arity, arguments.size()));
    arguments.resize(3);
    return apply(name, {arguments[0], arguments[1], arguments[2]});
  }

  Step apply(const std::string &name, std::array<Step, 3> arguments) {
    return out.add_operation(*find_operation(name), arguments);
  }

  char peek() {
    position = std::min(text.find_first_not_of(" \t", position), text.size());
    return text[position];
  }

  bool accept(const std::string &symbol) {
    peek();
    const std::size_t length = symbol == "-" ? minus_length(std::string_view(text).substr(position))
                               : text.compare(position, symbol.size(), symbol) == 0 ? symbol.size()
                                                                                    : 0;
    position += length;
    return length > 0;
  }

  void expect(const std::string &symbol) {
    if (!accept(symbol))
      fail("A " + in_quotes(symbol) + " is missing");
  }

  [[noreturn]] void fail(const std::string &why) const {
    const std::string place = position < text.size() ? "at " + in_quotes(text.substr(position, 20))
                                                     : std::string("at the end");
    throw InputError(origin, why + ", " + place + " of " + in_quotes(text.substr(0, 200)) + ".");
  }

  struct Nesting {
    explicit Nesting(Parser &parser) : parser(parser) {
      // A pair of parentheses adds two.
      if (++parser.names.depth > 2 * deepest_nesting)
        parser.fail(formatted("Expressions nest at most %u deep", deepest_nesting));
    }
    ~Nesting() { --parser.names.depth; }
    Parser &parser;
  };

  const std::string &text;
  const Origin &origin;
  Expression &out;
  Names &names;
  std::size_t position = 0;
};

} // namespace

Step parse_expression(const std::string &text, const Origin &origin, Expression &expression,
                      Names &names) {
  return Parser(text, origin, expression, names).whole();
}

bool is_name(const std::string &text) {
  return !text.empty() && starts_name(text[0]) &&
         std::all_of(text.begin(), text.end(), continues_name);
}

} // namespace convecta::internal
