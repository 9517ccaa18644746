// Evaluates the properties of one zone when plugins ask for them.
#pragma once

#include "plugins/region_model.h"

namespace convecta::internal {

class MaterialEvaluator {
public:
  /// Serves `data` from now on.
  MaterialEvaluator(const RegionModel &zone, PointData &data);
  MaterialEvaluator(const MaterialEvaluator &) = delete;
  MaterialEvaluator &operator=(const MaterialEvaluator &) = delete;

  /// Fills the property's place in the cache. A value out of range becomes NaN, from which the
  /// solver backs away.
  void evaluate(unsigned property);

  bool has(unsigned property) const { return zone.sources[property] != nullptr; }

  /// For a property that is asked for as a plugin.
  const Plugin &law(unsigned property);

  /// See Property::given.
  Real evaluate_given(unsigned property, unsigned other, const Real &value);

  /// See Property::depends_on.
  bool depends_on(unsigned property, unsigned other);

  /// See Property::mentions. A chain that is longer than the list of properties is a cycle.
  bool mentions(unsigned property, unsigned other, std::size_t depth = 0) const;

  /// See Property::may_change.
  bool may_change(unsigned property);

  /// The place, the time, and the fields and scalar properties that are known there.
  std::string describe_point() const;

  /// Says which property was last out of range; empty if none was.
  std::string complaint;

private:
  enum class State { unchecked, constant, varying };

  void check(unsigned property);
  bool find_change(unsigned property);
  Real sum(unsigned property) const;
  Real scalar(const PropertySource &source) const;
  Tensor tensor(const PropertySource &source) const;
  void enforce_range(unsigned property, Real &value);

  const RegionModel &zone;
  PointData &data;
  std::vector<State> states;
  std::vector<std::optional<bool>> changes;
  std::vector<unsigned> in_progress;

  /// By property and other.
  enum class Dependence : char { unknown, none, found };
  std::vector<Dependence> dependences;
};

} // namespace convecta::internal
