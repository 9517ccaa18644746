// The number type of all plugins: a value that carries its derivatives.
#pragma once

#include <convecta/simd.h>

#include <cmath>
#include <type_traits>

namespace convecta {

/// A value with a fixed group of derivatives, which every operation updates by the chain rule.
/// The kernel decides what the derivatives are taken with respect to. Use it like a double, and
/// call its functions without `std::`.
class Real {
public:
  static constexpr unsigned n_lanes = 8;

  /// The derivatives as one vector, to seed or read them. Arithmetic is much faster on Real itself.
  // NOLINTNEXTLINE(modernize-use-using): clang drops the attributes from an alias.
  typedef double Lanes __attribute__((vector_size(n_lanes * sizeof(double)), aligned(8)));

  constexpr Real(double value = 0) : d{}, v(value) {}
  constexpr Real(double value, const Lanes &derivatives)
      : d(Packed::of(Unaligned{derivatives})), v(value) {}

  constexpr double value() const { return v; }
  const Lanes &derivatives() const { return *reinterpret_cast<const Lanes *>(&d); }

  /// The same derivatives, in the processor's registers.
  using Packed = internal::Packs<n_lanes>;
  constexpr const Packed &packed() const { return d; }

  // As a template it is no candidate for a list in braces, which stands for Lanes.
  template <class Given, class = std::enable_if_t<std::is_same_v<Given, Packed>>>
  constexpr Real(double value, const Given &derivatives) : d(derivatives), v(value) {}

  /// Changes the value and keeps the derivatives.
  constexpr void set_value(double value) { v = value; }

  friend Real operator+(const Real &a) { return a; }
  friend Real operator-(const Real &a) { return {-a.v, -a.d}; }
  friend Real operator+(const Real &a, const Real &b) { return {a.v + b.v, a.d + b.d}; }
  friend Real operator+(const Real &a, double b) { return {a.v + b, a.d}; }
  friend Real operator+(double a, const Real &b) { return {a + b.v, b.d}; }
  friend Real operator-(const Real &a, const Real &b) { return {a.v - b.v, a.d - b.d}; }
  friend Real operator-(const Real &a, double b) { return {a.v - b, a.d}; }
  friend Real operator-(double a, const Real &b) { return {a - b.v, -b.d}; }
  friend Real operator*(const Real &a, const Real &b) { return {a.v * b.v, a.v * b.d + b.v * a.d}; }
  friend Real operator*(const Real &a, double b) { return {a.v * b, a.d * b}; }
  friend Real operator*(double a, const Real &b) { return b * a; }
  friend Real operator/(const Real &a, double b) { return {a.v / b, a.d * (1 / b)}; }
  friend Real operator/(const Real &a, const Real &b) {
    const double quotient = a.v / b.v;
    return {quotient, (a.d - quotient * b.d) * finite_or_zero(1 / b.v)};
  }

  Real &operator+=(const Real &b) { return *this = *this + b; }
  Real &operator-=(const Real &b) { return *this = *this - b; }
  Real &operator*=(const Real &b) { return *this = *this * b; }
  Real &operator*=(double b) { return *this = *this * b; }
  Real &operator/=(const Real &b) { return *this = *this / b; }
  Real &operator/=(double b) { return *this = *this / b; }

  friend bool operator==(const Real &a, const Real &b) { return a.v == b.v; }
  friend bool operator!=(const Real &a, const Real &b) { return a.v != b.v; }
  friend bool operator<(const Real &a, const Real &b) { return a.v < b.v; }
  friend bool operator>(const Real &a, const Real &b) { return a.v > b.v; }
  friend bool operator<=(const Real &a, const Real &b) { return a.v <= b.v; }
  friend bool operator>=(const Real &a, const Real &b) { return a.v >= b.v; }

  /// f(x) for a function of your own, from its value and its slope at x. An infinite slope counts
  /// as zero, so that sqrt(D:D) has a Jacobian in a fluid at rest.
  friend Real chain(const Real &x, double value, double slope) {
    return {value, x.d * finite_or_zero(slope)};
  }

  /// The value of x with no derivatives: the Jacobian treats it as a constant.
  friend Real frozen(const Real &x) { return x.v; }

  friend Real abs(const Real &x) { return x.v < 0 ? -x : x; }
  // A NaN in either argument comes through, so that a limiter cannot hide it.
  friend Real min(const Real &a, const Real &b) { return b.v < a.v || std::isnan(b.v) ? b : a; }
  friend Real max(const Real &a, const Real &b) { return b.v > a.v || std::isnan(b.v) ? b : a; }
  friend bool isfinite(const Real &x) { return std::isfinite(x.v); }

  friend Real sqrt(const Real &x) {
    const double root = std::sqrt(x.v);
    return chain(x, root, 0.5 / root);
  }
  friend Real cbrt(const Real &x) {
    const double root = std::cbrt(x.v);
    return chain(x, root, root / (3 * x.v));
  }
  friend Real pow(const Real &x, double n) {
    if (n == 2)
      return x * x;
    const double power = std::pow(x.v, n);
    return chain(x, power, x.v != 0 ? n * power / x.v : static_cast<double>(n == 1));
  }
  friend Real pow(const Real &x, const Real &n) {
    Real power = pow(x, n.v);
    if (x.v > 0)
      power.d += n.d * finite_or_zero(power.v * std::log(x.v));
    return power;
  }
  friend Real exp(const Real &x) {
    const double e = std::exp(x.v);
    return chain(x, e, e);
  }
  friend Real expm1(const Real &x) { return chain(x, std::expm1(x.v), std::exp(x.v)); }
  friend Real log(const Real &x) { return chain(x, std::log(x.v), 1 / x.v); }
  friend Real log1p(const Real &x) { return chain(x, std::log1p(x.v), 1 / (1 + x.v)); }
  friend Real log2(const Real &x) { return chain(x, std::log2(x.v), M_LOG2E / x.v); }
  friend Real log10(const Real &x) { return chain(x, std::log10(x.v), M_LOG10E / x.v); }
  friend Real sin(const Real &x) { return chain(x, std::sin(x.v), std::cos(x.v)); }
  friend Real cos(const Real &x) { return chain(x, std::cos(x.v), -std::sin(x.v)); }
  friend Real tan(const Real &x) {
    const double t = std::tan(x.v);
    return chain(x, t, 1 + t * t);
  }
  friend Real asin(const Real &x) { return chain(x, std::asin(x.v), 1 / std::sqrt(1 - x.v * x.v)); }
  friend Real acos(const Real &x) {
    return chain(x, std::acos(x.v), -1 / std::sqrt(1 - x.v * x.v));
  }
  friend Real atan(const Real &x) { return chain(x, std::atan(x.v), 1 / (1 + x.v * x.v)); }
  friend Real atan2(const Real &y, const Real &x) {
    const double inverse_square = finite_or_zero(1 / (x.v * x.v + y.v * y.v));
    return {std::atan2(y.v, x.v), (x.v * y.d - y.v * x.d) * inverse_square};
  }
  friend Real sinh(const Real &x) { return chain(x, std::sinh(x.v), std::cosh(x.v)); }
  friend Real cosh(const Real &x) { return chain(x, std::cosh(x.v), std::sinh(x.v)); }
  friend Real tanh(const Real &x) {
    const double t = std::tanh(x.v);
    return chain(x, t, 1 - t * t);
  }
  friend Real asinh(const Real &x) { return chain(x, std::asinh(x.v), 1 / std::hypot(x.v, 1.0)); }
  friend Real acosh(const Real &x) {
    return chain(x, std::acosh(x.v), 1 / std::sqrt(x.v * x.v - 1));
  }
  friend Real atanh(const Real &x) { return chain(x, std::atanh(x.v), 1 / (1 - x.v * x.v)); }
  friend Real erf(const Real &x) {
    return chain(x, std::erf(x.v), M_2_SQRTPI * std::exp(-x.v * x.v));
  }
  friend Real erfc(const Real &x) {
    return chain(x, std::erfc(x.v), -M_2_SQRTPI * std::exp(-x.v * x.v));
  }

private:
  /// As the argument of a template, Lanes would lose its attribute and be taken for aligned.
  struct Unaligned {
    template <class Index> constexpr double operator[](Index i) const { return lanes[i]; }
    const Lanes &lanes;
  };

  static double finite_or_zero(double slope) { return std::isfinite(slope) ? slope : 0; }

  // In this order a copy moves the same two pieces that arithmetic loads and stores.
  Packed d;
  double v;
};

static_assert(sizeof(Real) == (Real::n_lanes + 1) * sizeof(double));

} // namespace convecta
