#include "rate_law.h"

#include <regex>

namespace convecta {
namespace {

/// Such as "2 A + B", or nothing.
std::vector<RateLaw::Part> read_side(Setup &setup, std::string text) {
  static const std::regex term(R"(\s*([0-9]{1,6}(?:\.[0-9]{1,16})?)?\s*([A-Za-z]\w*)\s*(\+|$))");
  std::vector<RateLaw::Part> parts;
  for (bool goes_on = text.find_first_not_of(" \t") != std::string::npos; goes_on;) {
    std::smatch match;
    if (!std::regex_search(text, match, term, std::regex_constants::match_continuous))
      setup.reject("Equation", "Write each side as a sum such as \"2 A + B\", or leave it empty.");
    parts.push_back({setup.field<Scalar>(match[2]), match[1].matched ? std::stod(match[1]) : 1});
    goes_on = match[3] == "+";
    text = match.suffix();
  }
  return parts;
}

} // namespace

RateLaw::RateLaw(Setup &setup) {
  const std::string equation =
      setup.text("Equation", "Such as A + 2 B -> C. A reverse reaction is one of its own.");
  const std::vector<double> orders = setup.numbers(
      "Orders", "", "One for each reactant; by default its count.", 0, "", non_negative);
  exponent = setup.number("Temperature exponent", "", "b in k T^b exp(-E/(R T)).", 0);
  activation_temperature =
      setup.number("Activation energy", "J/mol", "E. Temperatures must be absolute.", 0);
  activation_temperature /= setup.number("Gas constant", "J/(mol K)",
                                         "R, in the units of the case.", 8.314462618, positive);
  if (setup.is_described())
    return;

  const std::size_t arrow = equation.find("->");
  if (arrow == std::string::npos || equation.size() > 1000)
    setup.reject("Equation",
                 "Write the reactants, then ->, then the products, in at most 1000 characters.");
  reactants = read_side(setup, equation.substr(0, arrow));
  changes = read_side(setup, equation.substr(arrow + 2));
  if (!orders.empty() && orders.size() != reactants.size())
    setup.reject("Orders", "Give one for each reactant.");
  for (std::size_t i = 0; i < reactants.size(); ++i) {
    changes.push_back({reactants[i].species, -reactants[i].amount});
    reactants[i].amount = orders.empty() ? reactants[i].amount : orders[i];
  }
}

} // namespace convecta
