#include "mesh/labelling.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

Labelling::Labelling(const std::map<int, Tags> &tags, Section &section, const Scope &scope) {
  std::map<int, std::vector<int>> by_number;
  std::map<std::string, std::vector<int>> by_name;
  known[interface_id] = {};
  for (const auto &[key, own] : tags) {
    known[key].numbers.assign(own.numbers.begin(), own.numbers.end());
    for (const int number : own.numbers)
      by_number[number].push_back(key);
    for (const std::string &name : own.names)
      by_name[name].push_back(key);
  }
  const auto add = [&](const std::string &name, const std::vector<int> &keys) {
    if (section.find_entry(name) != nullptr)
      return;
    for (const int key : keys)
      known[key].labels.push_back(names.size());
    names.push_back(name);
  };
  // Where one group's name is another's number, the name wins.
  for (const auto &[number, keys] : by_number)
    if (by_name.count(std::to_string(number)) == 0)
      add(std::to_string(number), keys);
  for (const auto &[name, keys] : by_name)
    add(name, keys);

  for (const Entry &entry : section.read_all()) {
    if (folded(entry.name) == "all" || entry.name.find_first_of(",;()") != std::string::npos)
      throw InputError(entry.origin, "A name cannot be \"all\" or hold any of , ; ( ).");
    names.push_back(entry.name);
    conditions.push_back(scope.function(entry.value, entry.origin, {"x", "y", "z", "id"}));
  }
}

Labelling::Labelling(const std::map<int, Tags> &tags, std::vector<std::string> all_names)
    : names(std::move(all_names)) {
  known[interface_id] = {};
  for (const auto &[key, own] : tags) {
    LabelSet &labels = known[key].labels;
    for (const std::string &name : own.names)
      labels.push_back(std::stoul(name));
    std::sort(labels.begin(), labels.end());
  }
}

LabelSet Labelling::labels(const Place &centre, int key, bool is_inner) const {
  const Known &own = known.at(key);
  LabelSet result = own.labels;
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    const auto holds = [&](int id) {
      const std::array<double, 4> arguments = {centre[0], centre[1], centre[2], 1.0 * id};
      return conditions[i](arguments.data()) != 0;
    };
    if (std::any_of(own.numbers.begin(), own.numbers.end(), holds) ||
        ((is_inner || own.numbers.empty()) && holds(is_inner ? interface_id : 0)))
      result.push_back(names.size() - conditions.size() + i);
  }
  return result;
}

} // namespace convecta::internal
