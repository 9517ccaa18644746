#include "input/reader.h"

#include "input/prm_file.h"

#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {

std::string describe(const Range &range) {
  std::vector<std::string> limits;
  if (std::isfinite(range.lower))
    limits.push_back((range.excludes_lower ? "above " : "at least ") + exact_text(range.lower));
  if (std::isfinite(range.upper))
    limits.push_back("at most " + exact_text(range.upper));
  return joined(limits, " and ");
}

bool contains(const Range &range, double value) {
  return (range.excludes_lower ? value > range.lower : value >= range.lower) &&
         value <= range.upper;
}

const Entry &Reader::read(const Declaration &declaration, const std::string &stand_in) {
  if (is_describing() && section.find_entry(declaration.name) == nullptr)
    declarations->push_back(declaration);
  section.declarations.try_emplace(declaration.name, declaration);
  if (const Entry *entry = section.read(declaration.name))
    return *entry;

  if (!declaration.value && !is_describing())
    attempt([&] {
      if (Entry *typo = section.misspelling_of(declaration.name)) {
        typo->was_read = true;
        throw InputError(typo->origin, "There is no entry " + in_quotes(typo->name) + " here." +
                                           suggestion(typo->name, {declaration.name}));
      }
      throw InputError(section.origin, "The entry " + in_quotes(declaration.name) +
                                           " is missing. " + declaration.help);
    });
  Entry &entry =
      section.set(declaration.name, declaration.value.value_or(stand_in), section.origin);
  entry.is_default = entry.was_read = true;
  return entry;
}

double Reader::number(const std::string &text, const Origin &origin, const Range &range) {
  double value = 1;
  attempt([&] {
    value = scope.number(text, origin);
    if (!contains(range, value) && !is_describing())
      throw InputError(origin,
                       "This must be " + describe(range) + ", not " + exact_text(value) + ".");
  });
  return value;
}

std::vector<std::string> Reader::items(const Entry &entry, unsigned count) {
  std::vector<std::string> result = split(entry.value);
  if (std::count(result.begin(), result.end(), "") > 0)
    throw InputError(entry.origin, "The list " + in_quotes(entry.value) + " has an empty item.");
  if (count != 0 && result.size() != count)
    throw InputError(
        entry.origin,
        formatted(
            "This needs %u values, separated by commas, not %zu. The decimal mark is a point.",
            count, result.size()));
  return result;
}

void Reader::reject_decimal_comma(const Entry &entry) {
  std::string text = entry.value;
  const std::size_t comma = text.find(',');
  if (comma != std::string::npos && parse_number(text.replace(comma, 1, ".")))
    throw InputError(entry.origin, in_quotes(entry.value) +
                                       " may be one number or two. The decimal mark is a point; "
                                       "for two numbers, put a space after the comma.");
}

std::string Reader::path(const std::string &name, const std::string &help, const Default &value) {
  read({name, "path", "", help, value.text, {}}, "");
  Entry &entry = *section.find_entry(name);
  return entry.value.empty() && value.text ? ""
                                           : entry.value = resolve_path(entry.value, entry.origin);
}

Origin Reader::origin_of(const std::string &name) const {
  const Entry *entry = section.find_entry(name);
  return entry != nullptr ? entry->origin : section.origin;
}

} // namespace convecta::internal
