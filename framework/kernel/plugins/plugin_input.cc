#include "plugins/plugin_input.h"

#include "input/expression_parser.h"
#include "plugins/description.h"
#include "plugins/registry.h"

#include <convecta/advanced/text.h>
#include <convecta/material.h>

#include <algorithm>
#include <utility>

namespace convecta::internal {
namespace {

const Registration &chosen_plugin(Reader &reader, const std::string &kind, const Default &value) {
  Parameters parameters(reader);
  const bool is_named = parameters.is_set("Model");
  const std::string name = parameters.text("Model", "The plugin to use.", value);
  if (const Registration *registration = find_plugin(kind, name))
    return *registration;
  if (const Entry *typo = reader.section.misspelling_of("Model"); typo != nullptr && !is_named)
    throw InputError(typo->origin, "There is no entry " + in_quotes(typo->name) + " here." +
                                       suggestion(typo->name, {"Model"}));
  parameters.reject("Model", "There is no " + kind + " model " + in_quotes(name) +
                                 (is_named ? "." : ", and no entry Model names another.") +
                                 suggestion(name, plugin_names(kind)));
}

template <class Kind>
void read_instance(Reader &reader, PluginSet &plugins, Instance<Kind> &instance) {
  instance.name = reader.section.name;
  const Registration &registration = chosen_plugin(reader, Kind::kind, instance.name);
  instance.plugin = downcast<Kind>(construct(registration, reader, plugins, instance.requests));
}

/// Reads each subsection, whatever is wrong with the others. Returns whether all were right.
bool read_each(Section &parent, const PluginSet &plugins, Complaints &complaints,
               const std::function<void(Reader &)> &read) {
  bool are_right = true;
  for (Section &section : parent.enter_all()) {
    Reader reader(section, plugins.scope);
    reader.complaints = &complaints;
    try {
      read(reader);
    } catch (const InputError &error) {
      // After another error, this one may come from the value that stood in.
      if (!std::exchange(reader.has_failed, true))
        complaints.add(error);
      section.give_up();
    }
    are_right &= !reader.has_failed;
  }
  return are_right;
}

void read_result(Reader &reader, PluginSet &plugins) {
  Result &result = plugins.results.emplace_back();
  result.section = &reader.section;
  read_instance(reader, plugins, result);
  if (!result.requests.table_columns.empty())
    return;
  Parameters in(reader);
  result.scale = in.number("Scale", "", "A factor on the result.", 1);
  if (plugins.start_time)
    result.over_time = in.choice("Over time", "What to report of the values so far.",
                                 {"last", "maximum", "minimum", "mean", "integral"});
  else if (in.is_set("Over time"))
    in.reject("Over time", "This needs a section Time.");
  for (const char *check : {"Expected", "Tolerance", "At most", "At least"})
    reader.section.read(check);
}

void read_indicator(Reader &reader, PluginSet &plugins) {
  WeightedIndicator &indicator = plugins.indicators.emplace_back();
  read_instance(reader, plugins, indicator);
  indicator.weight =
      Parameters(reader).number("Weight", "", "A factor on the indicator.", 1, positive);
}

void read_preconditioner(Reader &reader, PluginSet &plugins) {
  if (plugins.fields[plugins.existing_field(reader.section.name, reader.section.origin)].global_to)
    throw InputError(reader.section.origin, "A single number needs no preconditioner.");
  Instance<Preconditioner> &instance = plugins.preconditioners.emplace_back();
  instance.name = reader.section.name;
  instance.plugin = downcast<Preconditioner>(construct(
      chosen_plugin(reader, Preconditioner::kind, required), reader, plugins, instance.requests));
}

Requests &add_source(const std::string &name, const Origin &origin, const Selection &regions,
                     PluginSet &plugins) {
  Requests &requests = plugins.material_requests.emplace_back();
  requests.origin = origin;
  requests.regions = regions;
  plugins.property_sources.push_back({name, &requests});
  return requests;
}

void read_output_quantities(Section &output, PluginSet &plugins) {
  const auto is_listed = [&](const std::string &name) {
    return std::any_of(plugins.output_quantities.begin(), plugins.output_quantities.end(),
                       [&](const OutputQuantity &other) { return other.name == name; });
  };
  const auto add = [&](const std::string &name, const std::vector<std::string> &components,
                       const Origin &origin) {
    if (!is_name(name))
      throw InputError(origin, in_quotes(name) +
                                   " is no valid name. Use letters, digits and "
                                   "underscores, and put formulas under Expressions.");
    if (plugins.find_field(name) ||
        (plugins.is_adaptive && (name == "cell_degree" || name == "cell_size")) || is_listed(name))
      throw InputError(origin, in_quotes(name) + " is already in the output.");
    if (components.size() != 1 && components.size() != plugins.dimension && components.size() != 3)
      throw InputError(origin, formatted("Give one value, or %u for a vector.", plugins.dimension));
    OutputQuantity &quantity = plugins.output_quantities.emplace_back();
    quantity.name = name;
    for (const std::string &component : components)
      plugins.compile(component, origin, quantity.requests);
  };

  Reader reader(output, plugins.scope);
  for (const std::string &item : Parameters(reader).list(
           "Quantities", "Properties and derived quantities to write beside the fields.", "")) {
    std::string name = plugins.scope.definition(item) != nullptr ? item : folded(item);
    std::replace(name.begin(), name.end(), ' ', '_');
    add(name, {name}, reader.origin_of("Quantities"));
  }
  for (const Entry &entry : output.enter("Expressions").read_all())
    add(entry.name, Reader::items(entry, 0), entry.origin);
  for (const std::string &name : plugins.shown_quantities)
    if (!is_listed(name))
      add(name, {name}, output.origin);
}

void require_fields(const PluginSet &plugins, const Requests &requests) {
  for (const auto *list : {&requests.fields, &requests.targets})
    for (const unsigned f : *list)
      if (!plugins.fields[f].exists)
        throw InputError(requests.origin, "This needs the field " +
                                              in_quotes(plugins.fields[f].name) +
                                              ", which nothing under Physics provides.");
}

void check_requests(const PluginSet &plugins, Complaints &complaints) {
  const auto check_all = [&](const auto &instances) {
    for (const auto &instance : instances)
      complaints.attempt([&] { require_fields(plugins, instance.requests); });
  };
  check_all(plugins.physics);
  check_all(plugins.conditions);
  check_all(plugins.results);
  check_all(plugins.indicators);
  for (const Requests &requests : plugins.material_requests)
    complaints.attempt([&] { require_fields(plugins, requests); });
  for (const Result &result : plugins.results)
    if (!plugins.formulas.empty() && plugins.scope.definition(identifier(result.name)) != nullptr)
      complaints.add(InputError(result.requests.origin,
                                "A constant or function has this name too, so a formula "
                                "could mean either. Rename one of them."));
}

} // namespace

void check_namesakes_of_laws(const PluginSet &plugins) {
  for (const auto &namesake : plugins.namesakes_of_laws)
    if (std::none_of(plugins.properties.begin(), plugins.properties.end(),
                     [&](const PropertyInfo &read) {
                       return folded_model(read.name) == folded_model(namesake.first);
                     }))
      throw InputError(namesake.second);
}

void read_material(Reader &reader, PluginSet &plugins) {
  Section &section = reader.section;
  const Selection regions = read_regions(reader, plugins.labels);
  plugins.materials.push_back({section.origin, regions});
  for (const Entry &entry : section.read_all())
    if (folded(entry.name) != "regions")
      reader.attempt([&] { add_expressions(entry, entry.name, regions, plugins); });
  reader.has_failed |= !read_each(section, plugins, *reader.complaints, [&](Reader &law) {
    add_law(law, law.section.name, regions, plugins);
  });
}

void read_initial_values(Section &section, PluginSet &plugins) {
  for (const Entry &entry : section.read_all()) {
    const auto standing_for =
        std::find_if(plugins.fields.begin(), plugins.fields.end(), [&](const FieldInfo &field) {
          return folded_model(field.quantity) == folded_model(entry.name);
        });
    const bool is_quantity =
        standing_for != plugins.fields.end() && !plugins.find_field(entry.name);
    const unsigned f = is_quantity ? standing_for - plugins.fields.begin()
                                   : plugins.existing_field(entry.name, entry.origin);
    if (!plugins.fields[f].initial_value.empty())
      throw InputError(entry.origin, in_quotes(plugins.fields[f].name) + " has a value already.");
    plugins.fields[f].starts_as_quantity = is_quantity;
    if (plugins.fields[f].options.element == Element::edge)
      throw InputError(entry.origin,
                       "Edge elements start from zero, or from Initial state = steady.");
    Requests requests;
    for (const std::string &item : Reader::items(entry, plugins.n_components(f)))
      plugins.compile(item, entry.origin, requests, false);
    plugins.fields[f].initial_value = requests.expressions;
  }
}

/// A material may keep properties that this case does not use, if some other plugin would.
void check_property(const PluginSet &plugins, const PropertySource &source) {
  bool is_used = false;
  for (const PropertyInfo &property : plugins.properties) {
    if (folded_model(property.name) != folded_model(source.name))
      continue;
    is_used = true;
    const std::optional<Unit> unit = Unit::named(property.unit);
    for (const PointExpression *component : source.components)
      if (const Heading &heading = component->expression.heading;
          unit && heading.unit && !unit->measures_the_same_as(*heading.unit))
        throw InputError(source.requests->origin,
                         "This is in " + property.unit + ", but the table has " +
                             in_quotes(heading.name) + " in " + in_quotes(heading.unit_text) +
                             ". Name its Argument column and Value column.");
    if (const auto value = source.components.size() == 1
                               ? source.components[0]->expression.constant()
                               : std::nullopt;
        value && !contains(property.range, *value))
      throw InputError(source.requests->origin, "This must be " + describe(property.range) +
                                                    ", not " + exact_text(*value) + ".");
  }
  if (is_used || source.definition)
    return;
  std::vector<std::string> known = known_property_names();
  known.emplace_back("Regions");
  if (std::none_of(known.begin(), known.end(), [&](const std::string &name) {
        return folded_model(name) == folded_model(source.name);
      }))
    throw InputError(source.requests->origin, "No plugin or expression uses a property " +
                                                  in_quotes(source.name) + "." +
                                                  suggestion(source.name, known));
}

void read_physics(Reader &reader, PluginSet &plugins) {
  read_instance(reader, plugins, plugins.physics.emplace_back());
}

std::unique_ptr<Plugin> construct(const Registration &registration, Reader &reader,
                                  PluginSet &plugins, Requests &requests) {
  requests.origin = reader.section.origin;
  requests.model = registration.name;
  const auto create = [&](auto setup) {
    try {
      return registration.create(setup);
    } catch (const InputError &) {
      throw;
    } catch (const std::exception &error) {
      throw InputError(requests.origin, error.what());
    }
  };
  if (registration.kind == BoundaryCondition::kind) {
    requests.is_condition = true;
    requests.boundaries = read_boundaries(reader, plugins.labels);
    return create(BoundarySetup(reader, plugins, requests));
  }
  if (registration.kind == Postprocessor::kind)
    return create(PostprocessorSetup(reader, plugins, requests));
  if (registration.kind == Indicator::kind)
    return create(IndicatorSetup(reader, plugins, requests));
  if (registration.kind == Physics::kind)
    requests.regions = read_regions(reader, plugins.labels);
  return create(Setup(reader, plugins, requests));
}

void add_expressions(const Entry &entry, const std::string &name, const Selection &regions,
                     PluginSet &plugins) {
  Reader::reject_decimal_comma(entry);
  Requests &requests = add_source(name, entry.origin, regions, plugins);
  for (const std::string &item : Reader::items(entry, 0))
    plugins.compile(item, entry.origin, requests);
  if (requests.expressions.empty())
    throw InputError(entry.origin, "A value is missing.");
  plugins.property_sources.back().components = requests.expressions;
}

const Plugin &add_law(Reader &reader, const std::string &name, const Selection &regions,
                      PluginSet &plugins, const std::string &kind) {
  Requests &requests = add_source(name, reader.section.origin, regions, plugins);
  PropertySource &source = plugins.property_sources.back();
  source.law = construct(chosen_plugin(reader, kind, required), reader, plugins, requests);
  return *source.law;
}

void read_checks(PluginSet &plugins) {
  // A constant that only a check uses is no part of the problem.
  const Scope scope = plugins.scope;
  Complaints complaints;
  for (Result &result : plugins.results) {
    if (!result.requests.table_columns.empty())
      continue;
    complaints.attempt([&] {
      Reader reader(*result.section, scope);
      Parameters in(reader);
      result.expected = in.optional_number("Expected", "", "The value of the last row.");
      result.tolerance = in.optional_number("Tolerance", "", "Relative to Expected.", positive);
      result.at_most = in.optional_number("At most", "", "An upper limit for the last row.");
      result.at_least = in.optional_number("At least", "", "A lower limit for the last row.");

      if (result.expected.has_value() != result.tolerance.has_value())
        in.reject(result.expected ? "Expected" : "Tolerance", "Give both Expected and Tolerance.");
      // An expression may underflow for some values of the constants.
      if (result.expected == 0.0 &&
          reader.section.read("Expected")->value.find_first_not_of("+-.0123456789eE") ==
              std::string::npos)
        in.reject("Expected",
                  "Tolerance is relative, so this cannot be 0. Use At most and At least.");
    });
  }
  complaints.raise();
}

/// What reads the fields or properties of a faulty section is left for the next run.
void read_plugins(Section &root, PluginSet &plugins) {
  Complaints complaints;
  const auto each = [&](Section &parent, void (*read)(Reader &, PluginSet &)) {
    return read_each(parent, plugins, complaints, [&](Reader &reader) { read(reader, plugins); });
  };
  Section &physics = root.enter("Physics"), &results = root.enter("Postprocess");
  std::optional<bool> materials_are_right;
  plugins.read_materials = [&] {
    if (!materials_are_right) {
      materials_are_right = false; // For a law that asks for laws.
      materials_are_right = each(root.enter("Materials"), read_material);
    }
    return *materials_are_right;
  };
  bool has_fields = each(physics, read_physics);
  has_fields &= complaints.attempt([&] {
    if (plugins.physics.empty() && physics.entries.empty())
      throw InputError(physics.origin, "There is nothing to solve. Add a subsection for a model." +
                                           suggestion("", plugin_names(Physics::kind)));
  }) && !plugins.physics.empty();
  const bool has_properties = plugins.read_materials();
  each(root.enter("Boundary conditions"), [](Reader &reader, PluginSet &to) {
    read_instance(reader, to, to.conditions.emplace_back());
  });
  if (has_fields) {
    each(results, read_result);
    each(root.enter("Solver").enter("Preconditioners"), read_preconditioner);
    if (plugins.is_adaptive)
      each(root.enter("Adaptivity").enter("Indicators"), read_indicator);
    complaints.attempt([&] { read_initial_values(root.enter("Initial conditions"), plugins); });
    complaints.attempt([&] { read_output_quantities(root.enter("Output"), plugins); });
    check_requests(plugins, complaints);
    complaints.attempt([&] { results.reject_unread(); });
  }
  for (const char *name : {"Physics", "Materials", "Boundary conditions"})
    complaints.attempt([&] { root.enter(name).reject_unread(); });
  if (has_fields && has_properties && complaints.attempt([&] { bind_expressions(plugins); }) &&
      complaints.attempt([&] { check_namesakes_of_laws(plugins); }))
    for (const PropertySource &source : plugins.property_sources)
      complaints.attempt([&] { check_property(plugins, source); });
  plugins.read_materials = nullptr;
  complaints.raise();
}

} // namespace convecta::internal
