#include "plugins/description.h"

#include "plugins/exclusions.h"
#include "plugins/plugin_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

struct TrialRun {
  explicit TrialRun(const Registration &plugin) {
    Section section;
    section.name = section.origin.path = plugin.name;
    Reader reader(section, plugins.scope, &declarations);
    if (plugin.kind == Experiment::kind)
      Parameters(reader).text("Material", "The one to test, if there are several.", "");
    try {
      construct(plugin, reader, plugins, requests);
    } catch (const InputError &) {
      // The plugin refused the made-up values. What it declared until then still stands.
    }
  }

  PluginSet plugins{Scope(), ProblemSettings(), {}};
  Requests requests;
  std::vector<Declaration> declarations;
};

std::string item(const std::string &name, std::vector<std::string> facts, const std::string &help) {
  facts.erase(std::remove(facts.begin(), facts.end(), ""), facts.end());
  return trimmed("- `" + name + "`" + (facts.empty() ? "" : " (" + joined(facts, "; ") + ")") +
                 (help.empty() ? "" : ": " + help)) +
         "\n";
}

/// A nested property is named by its path.
bool is_nested(const std::string &name) { return name.find('/') != std::string::npos; }

std::string default_text(const Declaration &declaration) {
  if (!declaration.value)
    return "required";
  return declaration.value->empty() ? "optional" : "default " + *declaration.value;
}

std::set<std::string> kinds() {
  std::set<std::string> all;
  for (const Registration &plugin : registered_plugins())
    all.insert(plugin.kind);
  return all;
}

std::string part(const std::string &title, const std::string &items) {
  return items.empty() ? "" : "\n" + title + ":\n\n" + items;
}

} // namespace

std::string describe(const Registration &plugin) {
  const TrialRun run(plugin);
  std::string entries, unknowns, properties, quantities;
  for (const Declaration &entry : run.declarations)
    entries +=
        item(entry.name, {entry.type, entry.unit, describe(entry.range), default_text(entry)},
             entry.help);
  for (const FieldInfo &field : run.plugins.fields)
    if (field.exists)
      unknowns += item(field.name, {name_of(field.kind), field.unit}, "");
  for (const PropertyInfo &property : run.plugins.properties)
    if (!is_nested(property.name))
      properties +=
          item(property.name,
               {property.is_tensor ? "tensor" : "", property.unit, describe(property.range)},
               property.help);
  for (const PropertySource &source : run.plugins.property_sources)
    if (source.definition && !source.is_summand)
      quantities += item(identifier(folded(source.name)), {source.unit}, source.help);
  return "### " + plugin.name + " (" + plugin.kind + ")\n\n" + plugin.description + "\n" +
         part("Entries", entries) + part("Unknowns", unknowns) +
         part("Properties that it reads", properties) +
         part("Quantities that it offers", quantities);
}

std::string list_plugins() {
  std::string text;
  for (const std::string &kind : kinds()) {
    text += kind + "\n";
    for (const std::string &name : plugin_names(kind))
      text += formatted("  %-22s %s\n", name.c_str(), find_plugin(kind, name)->description.c_str());
  }
  return text;
}

std::string model_reference() {
  std::string text =
      "# Models\n\n`convecta --reference` writes this page from the plugins' own declarations.\n";
  for (const std::string &kind : kinds()) {
    text += "\n## Kind: " + kind + "\n";
    for (const std::string &name : plugin_names(kind))
      text += "\n" + describe(*find_plugin(kind, name));
  }
  return text +
         "\n## Features that exclude each other\n\nTwo physics models do so only on the same "
         "cells, and two conditions on the same faces.\n\n" +
         list_exclusions();
}

std::vector<Declaration> declarations_of(const Registration &plugin) {
  return TrialRun(plugin).declarations;
}

std::string entries_as_json(const std::vector<Declaration> &entries) {
  std::vector<std::string> items;
  for (const auto &[name, type, unit, help, value, range] : entries) {
    std::string item = "{\"name\": " + json_string(name) + ", \"type\": " + json_string(type) +
                       ", \"unit\": " + json_string(unit) + ", \"help\": " + json_string(help) +
                       ", \"default\": " + (value ? json_string(*value) : "null");
    if (std::isfinite(range.lower))
      item +=
          (range.excludes_lower ? ", \"above\": " : ", \"minimum\": ") + exact_text(range.lower);
    if (std::isfinite(range.upper))
      item += ", \"maximum\": " + exact_text(range.upper);
    items.push_back("\n    " + item + "}");
  }
  return "[" + joined(items, ",") + "]";
}

std::string models_as_json() {
  std::vector<std::string> items;
  for (const std::string &kind : kinds())
    for (const std::string &name : plugin_names(kind)) {
      const Registration &plugin = *find_plugin(kind, name);
      const TrialRun run(plugin);
      std::vector<Declaration> properties;
      for (const PropertyInfo &property : run.plugins.properties)
        if (!is_nested(property.name))
          properties.push_back({property.name,
                                property.is_law      ? "law"
                                : property.is_tensor ? "tensor"
                                                     : "expression",
                                property.unit, property.help, std::nullopt, property.range});
      items.push_back("\n  {\"kind\": " + json_string(kind) + ", \"name\": " + json_string(name) +
                      ", \"description\": " + json_string(plugin.description) +
                      ", \"entries\": " + entries_as_json(run.declarations) +
                      ", \"properties\": " + entries_as_json(properties) + "}");
    }
  return "[" + joined(items, ",") + "]";
}

std::vector<std::string> known_property_names() {
  std::set<std::string> names;
  for (const Registration &plugin : registered_plugins()) {
    const TrialRun run(plugin);
    for (const PropertyInfo &property : run.plugins.properties)
      if (!is_nested(property.name))
        names.insert(property.name);
  }
  return {names.begin(), names.end()};
}

} // namespace convecta::internal
