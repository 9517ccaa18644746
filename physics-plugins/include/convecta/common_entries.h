// Entries that several equations have.
#pragma once

#include <convecta/setup.h>

namespace convecta::entries {

inline bool wants_upwinding(Setup &setup) {
  return setup.flag("SUPG", "Streamline upwinding, for coarse meshes.", false);
}

/// The share theta of  q div u  in the advection term  u . grad q + theta q div u.
inline double advection_form(Setup &setup, const std::string &by_default) {
  std::vector<std::string> names = {"advective", "skew symmetric", "conservative"};
  std::stable_partition(names.begin(), names.end(),
                        [&](const std::string &name) { return name == by_default; });
  const std::string form = setup.choice("Form", "How the advection term is written.", names);
  return form == "conservative" ? 1 : form == "advective" ? 0 : 0.5;
}

/// The options for the flux of a primal-mixed element; none for an element of another name.
inline std::optional<FieldOptions> primal_mixed_flux(const std::string &element) {
  if (element != "primal mixed" && element != "primal mixed bubble")
    return std::nullopt;
  FieldOptions options;
  options.degree_offset = 1;
  options.is_enriched = element == "primal mixed bubble";
  return options;
}

} // namespace convecta::entries
