#include "plugins/exclusions.h"

#include "plugins/registry.h"

#include <convecta/advanced/text.h>

namespace convecta {

using namespace internal;

namespace {

const std::vector<Exclusion> &all_exclusions() {
  static std::vector<Exclusion> rows;
  static std::size_t n_plugins = 0;
  if (std::exchange(n_plugins, registered_plugins().size()) == registered_plugins().size())
    return rows;
  rows.clear();
  for (const std::string &name : plugin_names(ExclusionTable::kind))
    for (const Exclusion &row : create_with_defaults<ExclusionTable>(name)->rows())
      rows.push_back(row);
  return rows;
}

const Exclusion *find_exclusion(const std::string &one, const std::string &other) {
  for (const Exclusion &row : all_exclusions())
    if ((row.first == one && row.second == other) || (row.first == other && row.second == one))
      return &row;
  return nullptr;
}

} // namespace

bool internal::exclude_each_other(const std::string &kind, const std::string &one,
                                  const std::string &other) {
  return find_exclusion(one, other) != nullptr && !is_replaced(kind, one) &&
         !is_replaced(kind, other);
}

std::string internal::list_exclusions() {
  std::string text = "| this | and this | why, or what to do |\n| --- | --- | --- |\n";
  for (const Exclusion &row : all_exclusions())
    text += "| " + row.first + " | " + (row.first == row.second ? "a second one" : row.second) +
            " | " + row.why + " |\n";
  return text;
}

std::string advanced::refusal(const std::string &one, const std::string &other) {
  const Exclusion *row = find_exclusion(one, other);
  if (row == nullptr)
    throw std::logic_error("No table of exclusions has " + one + " and " + other + ".");
  return in_quotes(row->first) + " cannot go with " +
         (one == other ? "a second one" : in_quotes(row->second)) + ". " + row->why;
}

} // namespace convecta
