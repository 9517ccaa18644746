// The kernel's side of Setup, and of the kinds for results and indicators.
#include "plugins/plugin_input.h"

#include <convecta/advanced/text.h>

namespace convecta {

using namespace internal;

namespace {

template <class Kind> constexpr bool is_vector = std::is_same_v<Kind, Vector>;

std::vector<Component> components_of(const PluginSet &plugins, const std::string &name,
                                     const Origin &origin) {
  return plugins.components(plugins.existing_field(name, origin));
}

} // namespace

unsigned Setup::dimension() const { return plugins.dimension; }
unsigned Setup::degree() const { return plugins.degree; }
bool Setup::is_transient() const { return plugins.start_time.has_value(); }
bool Setup::is_axisymmetric() const { return plugins.is_axisymmetric; }
bool Setup::has_three_components() const { return plugins.n_vector_components() == 3; }

std::string Setup::name() const { return reader.section.name; }

bool Setup::has_field(Text name) const { return plugins.find_field(name).has_value(); }

template <class Kind> Field<Kind> Setup::field(Text name) {
  const Field<Kind> result = optional_field<Kind>(name);
  requests.fields.push_back(result.index);
  return result;
}

template <class Kind> Field<Kind> Setup::optional_field(Text name) {
  return {plugins.field(name, kind_of<Kind>, requests.origin)};
}

std::vector<Component> Setup::chosen_field(Text name, Text help) {
  const std::string chosen = text(name, help);
  if (reader.is_describing())
    return {{0, 0, FieldKind::scalar}};
  std::vector<Component> components = components_of(plugins, chosen, reader.origin_of(name));
  requests.fields.push_back(components[0].field);
  return components;
}

template <class Kind> Property<Kind> Setup::property(Text name, Text unit, Text help, Range range) {
  return Property<Kind>(plugins.property({name, std::is_same_v<Kind, Tensor>, unit, help, range}));
}

Property<Scalar> Setup::nested_property(Text name, Text unit, Text help, Range range,
                                        const Default &value) {
  Section &section = reader.section;
  const std::string path = section.path_of(name);
  if (section.find_section(name) != nullptr) {
    Reader law(section.enter(name), reader.scope);
    add_law(law, path, requests.regions, plugins);
  } else {
    add_expressions(
        reader.read({name, "expression or subsection with a Model", unit, help, value.text, range},
                    "1"),
        path, requests.regions, plugins);
  }
  return property(path, unit, help, range);
}

template <class Kind>
void Setup::read_component(Coefficient<Kind> &coefficient, unsigned index, Text item, Text name,
                           Range range, bool is_boundary_value) {
  auto &part = coefficient.parts[index];
  const Origin origin = reader.origin_of(name);
  if (is_boundary_value && is_vector<Kind> && folded(item) == "free") {
    part.free = true;
    return;
  }
  reader.attempt([&] {
    const PointExpression &expression = plugins.compile(item, origin, requests, !is_boundary_value);
    if (expression.expression.constant())
      part.constant = reader.number(item, origin, range);
    else
      part.expression = &expression;
  });
}

template <class Kind>
Coefficient<Kind> Setup::read_coefficient(Text name, Text unit, Text help, const Default &value,
                                          Range range, bool is_boundary_value) {
  const unsigned count = is_vector<Kind> ? plugins.n_vector_components() : 1;
  const Entry &entry =
      reader.read({name, is_vector<Kind> ? "vector" : "expression", unit, help, value.text, range},
                  is_vector<Kind> ? "0" : "1");
  Coefficient<Kind> result;
  if (is_vector<Kind> && entry.value == "0")
    return result;
  const std::vector<std::string> items =
      is_vector<Kind> ? Reader::items(entry, count) : std::vector<std::string>{entry.value};
  for (unsigned i = 0; i < count; ++i)
    read_component(result, i, items[i], name, range, is_boundary_value);
  return result;
}

template <class Kind>
Coefficient<Kind> Setup::coefficient(Text name, Text unit, Text help, const Default &value,
                                     Range range) {
  return read_coefficient<Kind>(name, unit, help, value, range, false);
}

std::vector<Coefficient<Scalar>> Setup::coefficients(Text name, Text unit, Text help,
                                                     unsigned count, const Default &value,
                                                     Range range) {
  const Entry &entry = reader.read({name, "expressions", unit, help, value.text, range},
                                   joined(std::vector<std::string>(std::max(count, 1U), "1")));
  std::vector<Coefficient<Scalar>> result;
  if (entry.value.empty() && value.text)
    return result;
  if (count == 0)
    Reader::reject_decimal_comma(entry);
  for (const std::string &item : Reader::items(entry, count))
    read_component(result.emplace_back(), 0, item, name, range, false);
  if (result.empty())
    reject(name, "A value is missing.");
  return result;
}

Coordinates Setup::coordinates(Text name, Text unit, Text help) {
  const std::vector<double> values = numbers(name, unit, help, dimension());
  Coordinates result;
  for (unsigned i = 0; i < values.size(); ++i)
    result[i] = values[i];
  return result;
}

Coordinates Setup::direction(Text name, Text help) {
  const Coordinates result = coordinates(name, "", help + " Its length does not matter.");
  if (result.norm() == 0)
    reject(name, "This cannot be zero.");
  return result / result.norm();
}

void Setup::define(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity) {
  plugins.property_sources.push_back(
      {name, &requests, {}, nullptr, std::move(quantity), unit, help});
}

void Setup::show(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity) {
  define(name, unit, help, std::move(quantity));
  plugins.shown_quantities.push_back(identifier(folded(name)));
}

Domain PostprocessorSetup::volume() {
  plugins.selections.push_back({&requests, read_regions(reader, plugins.labels), std::nullopt});
  return {&plugins.selections.back()};
}

Domain PostprocessorSetup::boundary() {
  const Selection boundaries = read_boundaries(reader, plugins.labels);
  plugins.selections.push_back({&requests, read_regions(reader, plugins.labels), boundaries});
  return {&plugins.selections.back()};
}

Domain PostprocessorSetup::volume_or_boundary() {
  if (is_set("Boundaries"))
    return boundary();
  text("Boundaries", "The boundaries it applies to, if not to the volume.", "");
  return volume();
}

Formula PostprocessorSetup::formula(Text name, Text help) {
  const Entry &entry = reader.read({name, "expression", "", help, std::nullopt, {}}, "1");
  plugins.formulas.push_back({plugins.scope.compile(entry.value, entry.origin), entry.origin});
  return {&plugins.formulas.back()};
}

void PostprocessorSetup::yield_table(const std::vector<std::string> &columns) {
  requests.table_columns = columns;
}

std::vector<std::vector<Component>> IndicatorSetup::chosen_fields(Text name, Text help) {
  std::vector<std::string> names = list(name, help, "");
  const bool is_default = names.empty();
  for (const FieldInfo &info : plugins.fields)
    if (is_default && info.exists && info.options.evolves)
      names.push_back(info.name);
  std::vector<std::vector<Component>> fields(names.size());
  for (std::size_t i = 0; i < names.size(); ++i)
    fields[i] = components_of(plugins, names[i], reader.origin_of(name));
  return fields;
}

#define INSTANTIATE_FIELD(Kind)                                                                    \
  template Field<Kind> Setup::field(Text);                                                         \
  template Field<Kind> Setup::optional_field(Text)
#define INSTANTIATE(Kind)                                                                          \
  INSTANTIATE_FIELD(Kind);                                                                         \
  template Coefficient<Kind> Setup::read_coefficient(Text, Text, Text, const Default &, Range,     \
                                                     bool);                                        \
  template Coefficient<Kind> Setup::coefficient(Text, Text, Text, const Default &, Range)
INSTANTIATE(Scalar);
INSTANTIATE(Vector);
INSTANTIATE_FIELD(SymmetricTensor);
INSTANTIATE_FIELD(Tensor);
template Property<Scalar> Setup::property(Text, Text, Text, Range);
template Property<Tensor> Setup::property(Text, Text, Text, Range);

} // namespace convecta
