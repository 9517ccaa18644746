// A reaction by the law of mass action:  rate = k T^b exp(-T_a / T) product( c^order ).
#pragma once

#include <convecta/setup.h>

namespace convecta {

struct RateLaw {
  explicit RateLaw(Setup &setup);

  /// The rate over k. A negative concentration turns the reaction round, which restores it.
  template <class Number, class Concentration>
  Number speed(const Concentration &concentration, const Number &T) const {
    using std::abs, std::exp, std::pow;
    Number product = 1;
    bool is_reversed = false;
    for (const Part &part : reactants) {
      const Number c = concentration(part.species);
      is_reversed |= c < 0 && part.amount > 0;
      product *= part.amount == 1 ? abs(c) : pow(abs(c), part.amount);
    }
    if (reads_temperature())
      product *= pow(T, exponent) * exp(-activation_temperature / T);
    return is_reversed ? -product : product;
  }

  bool reads_temperature() const { return exponent != 0 || activation_temperature != 0; }

  struct Part {
    Field<Scalar> species;
    double amount;
  };
  std::vector<Part> reactants; ///< With their orders.
  std::vector<Part> changes;   ///< Negative for what is used up.
  double exponent = 0, activation_temperature = 0;
};

} // namespace convecta
