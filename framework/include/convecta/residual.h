// Where a plugin puts its terms of the weak form.
#pragma once

#include <convecta/field.h>

namespace convecta {

/// The integrand of  integral( f0 . v + f1 : grad v ) = 0  for the test function v of each field.
/// Add to it with += and -=, since other plugins add to the same terms.
class Residual {
public:
  explicit Residual(unsigned n_fields) : terms(n_fields) {}

  /// f0
  template <class Kind> Kind &value(Field<Kind> f) { return terms[f].value; }

  /// f1
  template <class Kind> Gradient<Kind> &gradient(Field<Kind> f) { return terms[f].gradient; }

private:
  template <class Kind> struct Terms {
    Kind value;
    Gradient<Kind> gradient;
  };

  PerField<Terms> terms;
};

} // namespace convecta
