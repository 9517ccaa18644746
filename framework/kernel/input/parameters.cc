#include <convecta/parameters.h>

#include "input/reader.h"

#include <convecta/advanced/text.h>

namespace convecta {

using namespace internal;

Default::Default(double number) : text(exact_text(number)) {}

double Parameters::number(Text name, Text unit, Text help, const Default &value, Range range) {
  const Entry &entry = reader.read({name, "number", unit, help, value.text, range}, "1");
  return reader.number(entry.value, entry.origin, range);
}

std::optional<double> Parameters::optional_number(Text name, Text unit, Text help, Range range) {
  const Entry &entry = reader.read({name, "number", unit, help, "", range}, "");
  if (entry.value.empty())
    return std::nullopt;
  return reader.number(entry.value, entry.origin, range);
}

int Parameters::integer(Text name, Text help, const Default &value, Range range) {
  const Entry &entry = reader.read({name, "integer", "", help, value.text, range}, "1");
  const double number = reader.number(entry.value, entry.origin, range);
  if (std::abs(number - std::round(number)) > 1e-9 || std::abs(number) > 2e9)
    reject(name, "This must be a whole number below 2e9, not " + exact_text(number) + ".");
  return static_cast<int>(std::round(number));
}

bool Parameters::flag(Text name, Text help, bool value) {
  const Entry &entry =
      reader.read({name, "true or false", "", help, value ? "true" : "false", {}}, "");
  const std::string word = folded(entry.value);
  if (word != "true" && word != "yes" && word != "false" && word != "no")
    reader.attempt(
        [&] { reject(name, "This must be true or false, not " + in_quotes(entry.value) + "."); });
  return word == "true" || word == "yes";
}

std::string Parameters::choice(Text name, Text help, const std::vector<std::string> &choices) {
  const Entry &entry = reader.read({name, joined(choices, " | "), "", help, choices.at(0), {}}, "");
  for (const std::string &choice : choices)
    if (folded_model(choice) == folded_model(entry.value))
      return choice;
  reader.attempt([&] {
    reject(name,
           in_quotes(entry.value) + " is not a valid choice." + suggestion(entry.value, choices));
  });
  return choices[0];
}

std::string Parameters::text(Text name, Text help, const Default &value) {
  return reader.read({name, "text", "", help, value.text, {}}, "").value;
}

std::vector<std::string> Parameters::list(Text name, Text help, const Default &value) {
  return Reader::items(reader.read({name, "list", "", help, value.text, {}}, "1"), 0);
}

std::vector<double> Parameters::numbers(Text name, Text unit, Text help, unsigned count,
                                        const Default &value, Range range) {
  const std::vector<std::string> ones(std::max(count, 1U), "1");
  const Entry &entry = reader.read({name, "numbers", unit, help, value.text, range}, joined(ones));
  if (count == 0)
    Reader::reject_decimal_comma(entry);
  std::vector<double> result;
  for (const std::string &item : Reader::items(entry, count))
    result.push_back(reader.number(item, entry.origin, range));
  return result;
}

double Parameters::number_within(Text name, Text expression) const {
  return reader.scope.number(expression, reader.origin_of(name));
}

bool Parameters::is_described() const { return reader.is_describing(); }

bool Parameters::is_set(Text name) const {
  const Entry *entry = reader.section.find_entry(name);
  return entry != nullptr && !entry->is_default && !entry->value.empty();
}

std::function<void(Parameters::Text)> Parameters::objection(Text name) const {
  return [origin = reader.origin_of(name)](Text why) { throw InputError(origin, why); };
}

void Parameters::reject(Text name, Text why) const {
  throw InputError(reader.origin_of(name), why);
}

} // namespace convecta
