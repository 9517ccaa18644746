#include "input/prm_file.h"
#include "input/scope.h"

#include <convecta/advanced/text.h>

#include <gtest/gtest.h>

#include <random>

namespace convecta::internal {
namespace {

double value_of(const std::string &text) { return Scope().number(text, {}); }

Real variable(double value, unsigned lane) {
  Real::Lanes lanes = {};
  lanes[lane] = 1;
  return {value, lanes};
}

TEST(Expression, FollowsThePrecedenceOfMuParser) {
  const std::map<std::string, double> table = {{"1/4", 0.25},          {"2*pi", 2 * M_PI},
                                               {"-2^2", -4},           {"2^3^2", 512},
                                               {"2^-1", 0.5},          {"8/4/2", 1},
                                               {"1-2-3", -4},          {"1 + 2 < 4", 1},
                                               {"1 || 0 && 0", 1},     {"0 ? 1 : 0 ? 2 : 3", 3},
                                               {"min(3, 1, 2)", 1},    {"avg(1, 2, 6)", 3},
                                               {"if(1 > 2, 5, 6)", 6}, {".5e1", 5},
                                               {"log(_e)", 1}};
  for (const auto &[text, value] : table)
    EXPECT_DOUBLE_EQ(value_of(text), value) << text;
}

TEST(Expression, RefusesWhatOtherParsersCutShort) {
  for (const char *text : {"1,5", "2 pi", "2**3", "1 < 2 < 3", "(1", "1)", "", "1e999", "1/0",
                           "{2}", "sin(1, 2)", "sine(1)", "x"})
    EXPECT_THROW(value_of(text), InputError) << text;
}

TEST(Expression, EachFunctionHasTheDerivativesOfItsValues) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> random(0.2, 0.8);
  std::vector<std::string> texts = {"a + b", "a - b", "a * b",       "a / b",
                                    "a ^ b", "-a",    "acosh(1 + a)"};
  for (const std::string &name : function_names()) {
    const Operation *operation = find_operation(name);
    if (name != "acosh")
      texts.push_back(name + (operation == nullptr || operation->arity == 2 ? "(a, b)"
                              : operation->arity == 1                       ? "(a)"
                                                                            : "(a < b, a*a, b)"));
  }
  for (const std::string &text : texts)
    for (unsigned trial = 0; trial < 10; ++trial) {
      const Expression expression = Scope().compile(text, {});
      const std::array<double, 2> x = {random(generator), random(generator)};
      const Real exact = expression.evaluate<Real>([&](unsigned i) { return variable(x[i], i); });
      for (unsigned k = 0; k < 2; ++k) {
        const auto shifted = [&](double h) {
          return expression.evaluate<double>([&](unsigned i) { return x[i] + (i == k ? h : 0); });
        };
        EXPECT_NEAR(exact.value(), shifted(0), 1e-14) << text;
        EXPECT_NEAR(exact.derivatives()[k], (shifted(1e-6) - shifted(-1e-6)) / 2e-6, 1e-7) << text;
      }
    }
}

TEST(Expression, RandomTextIsEvaluatedOrRefusedCleanly) {
  const std::vector<std::string> all = {"1", "2.5", "pi", "+", "-",  "*",   "/",   "^", "(", ")",
                                        ",", "?",   ":",  "<", "&&", "sin", "min", "e", ".", " "};
  std::mt19937 generator(2);
  unsigned n_valid = 0;
  for (unsigned trial = 0; trial < 5000; ++trial) {
    std::string text;
    for (unsigned length = 1 + generator() % 7; length > 0; --length)
      text += all[generator() % all.size()];
    try {
      EXPECT_TRUE(std::isfinite(value_of(text))) << text;
      ++n_valid;
    } catch (const InputError &) {
    }
  }
  EXPECT_GT(n_valid, 100U);
}

TEST(Real, HasAFiniteJacobianAtRest) {
  const Real x = variable(0, 0);
  EXPECT_EQ(sqrt(x * x).derivatives()[0], 0);
  EXPECT_EQ(pow(x, 0.5).derivatives()[0], 0);
  EXPECT_EQ(pow(x, 1).derivatives()[0], 1);
  EXPECT_EQ(frozen(x + 1).derivatives()[0], 0);
}

TEST(Scope, ConstantsFollowAnOverriddenOneInAnyOrder) {
  Section root = read_prm_text("subsection Constants\nset b = 2*a\nset a = 1\nend", "case.prm");
  EXPECT_EQ(Scope(root).number("b", {}), 2);
  EXPECT_EQ(Scope(root, {{"a", 5}}).number("b", {}), 10);
}

} // namespace
} // namespace convecta::internal
