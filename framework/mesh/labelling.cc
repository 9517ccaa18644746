#include "mesh/labelling.h"

#include "runtime/text.h"

#include <algorithm>

namespace convecta::internal {

Labelling::Labelling(const std::set<unsigned> &ids,
                     const std::map<std::string, unsigned> &generator_names, Section &section,
                     const Scope &scope) {
  const auto add = [&](const std::string &name, const std::string &condition,
                       const Origin &origin) {
    names.push_back(name);
    conditions.push_back(scope.function(condition, origin, {"x", "y", "z", "id"}));
  };
  const auto add_id = [&](const std::string &name, unsigned id) {
    if (section.find_entry(name) == nullptr && ids.count(id) > 0)
      add(name, "id == " + std::to_string(id), section.origin);
  };
  for (const unsigned id : ids)
    add_id(std::to_string(id), id);
  for (const auto &[name, id] : generator_names)
    add_id(name, id);
  for (const Entry &entry : section.read_all()) {
    if (folded(entry.name) == "all" || entry.name.find_first_of(",;()") != std::string::npos)
      throw InputError(entry.origin, "A name cannot be \"all\" or hold any of , ; ( ).");
    add(entry.name, entry.value, entry.origin);
  }
}

LabelSet Labelling::labels(const Place &centre, int id) const {
  const std::array<double, 4> arguments = {centre[0], centre[1], centre[2], 1.0 * id};
  LabelSet result;
  for (unsigned label = 0; label < conditions.size(); ++label)
    if (conditions[label](arguments.data()) != 0)
      result.push_back(label);
  return result;
}

} // namespace convecta::internal
