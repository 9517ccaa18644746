#include "plugins/selection.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

Selection read_selection(Reader &reader, const Declaration &declaration, const std::string &noun,
                         const std::vector<std::string> &names, bool are_known) {
  const Entry &entry = reader.read(declaration, "all");
  Selection selection{false, {}, entry.origin};
  const std::vector<std::string> items = Reader::items(entry, 0);
  if (items.empty())
    throw InputError(entry.origin, "Name at least one " + noun + ", or write \"all\".");
  for (const std::string &written : items) {
    const std::string item = unquoted(written);
    auto found = std::find(names.begin(), names.end(), item);
    if (found == names.end())
      found = std::find_if(names.begin(), names.end(),
                           [&](const std::string &name) { return folded(name) == folded(item); });
    if (folded(item) == "all")
      selection.all = true;
    else
      selection.labels.push_back(found - names.begin());
    if (folded(item) != "all" && found == names.end() && are_known)
      reader.attempt([&] {
        const std::string close = nearest(item, names);
        throw InputError(entry.origin, "The mesh has no " + noun + " " + in_quotes(item) + "." +
                                           (close.empty() ? "" : suggestion(item, {close})) +
                                           " It has: " + joined(names) + ".");
      });
  }
  return selection;
}

} // namespace

std::string describe(const LabelSet &labels, const std::vector<std::string> &names) {
  // Numbers come first in the list of names, so the last label says the most.
  return labels.empty() || is_dead(labels) ? "without a name" : in_quotes(names[labels.back()]);
}

bool Selection::contains(const LabelSet &those) const {
  if (is_dead(those))
    return false;
  return all || std::find_first_of(labels.begin(), labels.end(), those.begin(), those.end()) !=
                    labels.end();
}

Selection read_regions(Reader &reader, const LabelNames &names) {
  return read_regions(reader, names,
                      {"Regions", "list", "", "The regions it applies to.", "all", {}});
}

Selection read_regions(Reader &reader, const LabelNames &names, const Declaration &declaration) {
  return read_selection(reader, declaration, "region", names.regions, names.are_known);
}

Selection read_boundaries(Reader &reader, const LabelNames &names) {
  return read_selection(
      reader, {"Boundaries", "list", "", "The boundaries it applies to.", std::nullopt, {}},
      "boundary", names.boundaries, names.are_known);
}

} // namespace convecta::internal
