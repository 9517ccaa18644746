// Features that cannot go together. The manual prints their table, and each refusal quotes it.
#pragma once

#include <convecta/parameters.h>
#include <convecta/plugin.h>

namespace convecta {
inline namespace advanced {

/// If both are the names of physics models, the kernel refuses them on the same cells, and
/// two conditions on the same faces. They may be
/// the same name. For other features, whoever finds them together throws with refusal().
struct Exclusion {
  std::string first, second, why;
};

/// All plugins of this kind count, so that a user can add rows for models of their own.
class ExclusionTable : public Plugin {
public:
  static constexpr const char *kind = "table of exclusions";
  using Input = Parameters;

  virtual std::vector<Exclusion> rows() const = 0;
};

/// The message for a pair, in either order. It must be in a table.
std::string refusal(const std::string &one, const std::string &other);

} // namespace advanced
} // namespace convecta
