// Inputs that vary from point to point: a plugin's own coefficients, and material properties.
#pragma once

#include <convecta/point.h>

#include <algorithm>
#include <array>

namespace convecta {

namespace internal {
class PointExpression;
Real evaluate(const PointExpression &expression, const Point &at);
} // namespace internal

/// A Scalar or Vector that the user gives as an expression in place, time, fields and properties.
template <class Kind> class Coefficient {
public:
  Kind operator()(const Point &at) const {
    if constexpr (std::is_same_v<Kind, Scalar>)
      return component(0, at);
    else
      return Vector({component(0, at), component(1, at), component(2, at)});
  }

  /// Whether the user wrote `free` for this component of a boundary value.
  bool is_free(unsigned index) const { return parts[index].free; }

  /// Whether it is the same everywhere and at all times.
  bool is_constant() const {
    return std::all_of(parts.begin(), parts.end(),
                       [](const Part &part) { return part.expression == nullptr; });
  }

  /// Whether it is zero everywhere, so that a term can be skipped.
  bool is_zero() const {
    for (const Part &part : parts)
      if (part.expression != nullptr || part.constant != 0)
        return false;
    return true;
  }

private:
  friend class Setup;

  struct Part {
    double constant = 0;
    const internal::PointExpression *expression = nullptr;
    bool free = false;
  };

  Real component(unsigned index, const Point &at) const {
    const Part &part = parts[index];
    return part.expression != nullptr ? evaluate(*part.expression, at) : Real(part.constant);
  }

  std::array<Part, 3> parts;
};

/// A Scalar or Tensor property of the material at a point. It is evaluated once per point, and a
/// material needs to have it only if it is called there.
template <class Kind> class Property {
public:
  explicit Property(unsigned index) : index(index) {}

  const Kind &operator()(const Point &at) const {
    const auto &cached =
        std::get<std::vector<internal::CachedProperty<Kind>>>(at.data.properties)[index];
    if (cached.valid_until < at.data.stamp)
      at.evaluate_property(index);
    return cached.value;
  }

  /// Whether the material has it.
  bool exists(const Point &at) const { return at.has_property(index); }

  /// What this scalar would be here if another property or defined quantity had the given value.
  Real given(const Point &at, Property<Scalar> other, const Real &value) const {
    return at.evaluate_property_given(index, other.index, value);
  }

  /// Whether it may follow the time or the solution, in this material.
  bool may_change(const Point &at) const { return at.property_may_change(index); }

  /// Whether its expressions name the other, or a property that does. This evaluates nothing.
  bool mentions(const Point &at, Property<Scalar> other) const {
    return at.property_mentions(index, other.index);
  }

  /// Whether evaluating this has asked for the other, here or at an earlier point of this material.
  bool depends_on(const Point &at, Property<Scalar> other) const {
    return at.property_depends_on(index, other.index);
  }

private:
  template <class Other> friend class Property;

  unsigned index;
};

} // namespace convecta
