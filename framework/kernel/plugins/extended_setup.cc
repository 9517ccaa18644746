// The kernel's side of ExtendedSetup, but for the ways to other plugins.
#include "plugins/plugin_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/text.h>

namespace convecta {

using namespace internal;

namespace {

constexpr int highest_degree = 8;

/// A cell keeps the jumps on its faces as the bits of one number.
constexpr unsigned most_jumps = 32;

void require_possible_element(const PluginSet &plugins, FieldKind kind, const FieldOptions &options,
                              const Origin &origin) {
  const int degree = static_cast<int>(plugins.degree);
  const int lowest = (options.element == Element::total_degree ? 0 : 1) - options.degree_offset;
  if (options.degree_offset > 0 && degree + options.degree_offset > highest_degree)
    throw InputError(origin, formatted("This needs a degree above %d.", highest_degree));
  if (degree < lowest)
    throw InputError(origin, formatted("This needs Discretization/Degree %d or higher.", lowest));
  if (options.is_condensed && options.element != Element::total_degree)
    throw InputError(origin, "Only a field of Element::total_degree can be condensed.");
  if (options.element == Element::edge && (kind != FieldKind::vector || plugins.dimension != 3))
    throw InputError(origin, "Edge elements are for vectors in 3D.");
  if (options.element == Element::edge && plugins.is_adaptive)
    throw InputError(origin, refusal("edge elements", "Adaptivity"));
}

} // namespace

void ExtendedSetup::use_laplacians() { plugins.uses_laplacians = true; }
void ExtendedSetup::use_previous_values() { plugins.uses_previous_values = true; }
void ExtendedSetup::use_homotopy() { plugins.uses_homotopy = true; }
void ExtendedSetup::use_faces() { requests.uses_faces = true; }
void ExtendedSetup::use_reduced_quadrature() { requests.uses_reduced_quadrature = true; }
Prediction ExtendedSetup::prediction() { return {plugins.n_predictions++}; }
bool ExtendedSetup::is_declared(Text name) const { return plugins.find_field(name).has_value(); }
void ExtendedSetup::add_tag(unsigned field, Text tag) { plugins.fields[field].tags.insert(tag); }

void ExtendedSetup::use_regularization(Text entry) {
  plugins.uses_regularization = true;
  if (!entry.empty())
    plugins.regularizing_entries.insert(reader.section.path_of(entry));
}

unsigned ExtendedSetup::add_unknown(Text name, Text unit, FieldKind kind, FieldOptions options) {
  const unsigned index = plugins.field(name, kind, requests.origin);
  FieldInfo &info = plugins.fields[index];
  if (info.exists && plugins.experiments.empty() &&
      (info.options.degree_offset != options.degree_offset ||
       info.options.element != options.element || info.options.is_enriched != options.is_enriched))
    throw InputError(requests.origin, "The field " + in_quotes(name) + " has another element at " +
                                          info.origin.place() + ".");
  require_possible_element(plugins, kind, options, requests.origin);
  if (options.moves == Moves::mesh && plugins.mesh_motion().value_or(index) != index)
    throw InputError(requests.origin, "Another field moves the mesh already.");
  if (!info.exists)
    info = {name, kind, true, unit, options, requests.origin, info.tags};
  requests.unknowns.push_back(index);
  return index;
}

unsigned ExtendedSetup::add_new_unknown(Text name, Text unit, FieldKind kind,
                                        FieldOptions options) {
  if (is_declared(name))
    throw InputError(requests.origin, "There is already a field " + in_quotes(name) + ".");
  return add_unknown(name, unit, kind, options);
}

Field<Scalar> ExtendedSetup::global_unknown(Text name, Text unit, bool evolves) {
  FieldOptions options;
  options.evolves = evolves;
  options.is_multiplier = !evolves;
  const unsigned index = add_new_unknown(name, unit, FieldKind::scalar, options);
  plugins.fields[index].global_to = &requests;
  return {index};
}

Field<Scalar> ExtendedSetup::shared_global_unknown(Text name, Text unit, FieldOptions options) {
  const Field<Scalar> field = global_unknown(name, unit, true);
  FieldInfo &info = plugins.fields[field.index];
  info.options.evolves = options.evolves;
  info.options.starts_at_zero = options.starts_at_zero;
  info.is_shared_global = true;
  return field;
}

void ExtendedSetup::use_place(Text name, Text help) {
  const std::vector<double> values = numbers(name, "m", help, plugins.dimension);
  Coordinates &place = requests.place.emplace();
  std::copy(values.begin(), values.end(), &place[0]);
  requests.place_origin = reader.origin_of(name);
}

void ExtendedSetup::declare_internal(unsigned state) {
  if (!plugins.start_time && !reader.is_describing())
    throw InputError(requests.origin, refusal("point state", "steady case"));
  plugins.fields[state].is_internal = plugins.uses_previous_values = true;
}

void ExtendedSetup::remove_cells(std::function<Real(const Point &)> excess, Text name, Text help) {
  if (!plugins.start_time && !reader.is_describing())
    throw InputError(requests.origin, refusal("element death", "steady case"));
  const std::string boundary = folded(text(name, help, "exposed"));
  require(!boundary.empty() && boundary != "all" && split(boundary).size() == 1, name,
          "Give one name of a boundary.");
  std::vector<std::string> &names = plugins.labels.boundaries;
  const auto label = static_cast<unsigned>(
      std::find_if(names.begin(), names.end(),
                   [&](const std::string &one) { return folded(one) == boundary; }) -
      names.begin());
  if (label == names.size())
    names.push_back(boundary);
  requests.removal = {std::move(excess), label};
}

void ExtendedSetup::declare_flux(unsigned flux, unsigned primal, double sign) {
  plugins.fields[flux].flux_of = primal;
  plugins.fields[flux].flux_sign = sign;
}

void ExtendedSetup::give(Field<Vector> field, Text name, Text unit, Text help) {
  const Entry &entry =
      reader.read({name, "vector", unit, help, std::nullopt, {}},
                  joined(std::vector<std::string>(plugins.n_vector_components(), "0")));
  for (const std::string &item : Reader::items(entry, plugins.n_vector_components()))
    requests.given[field.index].push_back(&plugins.compile(item, entry.origin, requests, false));
}

void ExtendedSetup::fix_material_to_mesh(Field<Vector> carrier) {
  requests.carrier = carrier.index;
}

void ExtendedSetup::constrain_points(std::vector<PointTerm> terms, Text name, Text help) {
  const Entry &entry = reader.read({name, "expression", "", help, "0", {}}, "0");
  requests.point_constraints.push_back(
      {std::move(terms), &plugins.compile(entry.value, entry.origin, requests, false)});
}

std::vector<Component> ExtendedSetup::chosen_components(Text name, Text help) {
  std::map<std::string, Component> known;
  std::vector<std::string> names;
  for (unsigned f = 0; f < plugins.fields.size(); ++f)
    for (const Component component : plugins.components(f))
      known.emplace(names.emplace_back(identifier(component_name(plugins, component))), component);
  std::vector<Component> chosen;
  for (const std::string &item : list(name, help)) {
    const auto found = known.find(identifier(item));
    require(found != known.end(), name,
            "No model above this has " + in_quotes(item) + "." + suggestion(item, names));
    chosen.push_back(found != known.end() ? found->second : Component{0, 0, FieldKind::scalar});
  }
  return chosen;
}

void ExtendedSetup::declare_state(unsigned state, unsigned carrier) {
  if (!plugins.start_time && !reader.is_describing())
    throw InputError(requests.origin, refusal("point state", "steady case"));
  std::vector<std::string> names = plugin_names(AdvectionScheme::kind);
  std::stable_partition(names.begin(), names.end(), [](const std::string &name) {
    return name == AdvectionScheme::default_model;
  });
  const std::string name = choice("Convection", "The advection scheme.", names);
  plugins.fields[state].advection = {
      carrier, create<AdvectionScheme>(named_plugin(AdvectionScheme::kind, name, {}), *this)};
}

void ExtendedSetup::allow_jump(Field<Scalar> field, Text name, Text help) {
  const Selection side =
      read_regions(reader, plugins.labels, {name, "list", "", help, std::nullopt, {}});
  require(!side.all, name, "Name the regions on one side.");
  if (!requests.regions.all)
    reject("Regions",
           "This acts from both sides, so name one under " + name + ", and leave this out.");
  if (plugins.n_cuts == most_jumps)
    reject(name, formatted("A case can have %u such cuts.", most_jumps));
  requests.cut = {field.index, 1U << plugins.n_cuts++, side};
}

void ExtendedSetup::use_dependent_terms() { requests.has_dependent_terms = true; }

/// No entry of a material can have a name with a slash.
Property<Scalar> ExtendedSetup::sum(Text name) {
  return Property<Scalar>(plugins.property({"sum/" + name}));
}

void ExtendedSetup::add_to_sum(Text name, std::function<Real(const Point &)> summand) {
  plugins.property_sources.push_back({"sum/" + name, &requests, {}, nullptr, std::move(summand)});
  plugins.property_sources.back().is_summand = true;
}

void ExtendedSetup::add_upwinding(unsigned field, std::function<Vector(const Point &)> shift) {
  const FieldInfo &info = plugins.fields[field];
  if (info.options.element != Element::continuous || info.global_to != nullptr)
    throw InputError(requests.origin, "SUPG is for a continuous field.");
  requests.upwinded[field] = std::move(shift);
}

void ExtendedSetup::conserve(Field<Scalar> field, std::function<Real(const Point &)> density) {
  requests.conserved[field.index] = std::move(density);
}

bool ExtendedSetup::watch_bounds(Field<Scalar> field, MaximumPrinciple principle) {
  const FieldInfo &info = plugins.fields[field.index];
  if (info.options.element != Element::continuous || info.global_to != nullptr ||
      !principle.conductivity)
    throw InputError(requests.origin, "Bounds are for a continuous field with a conductivity.");
  requests.bounded[field.index] = std::move(principle);
  requests.keeps_bounds =
      flag("Keep bounds", "Add diffusion where the field leaves the bounds of its data.", false);
  return requests.keeps_bounds;
}

void ExtendedSetup::add_representation(unsigned field, Text quantity, Entries to, Entries from) {
  plugins.fields[field].quantity = quantity;
  requests.representations[field] = {std::move(to), std::move(from)};
}

void ExtendedSetup::confine(Field<Vector> carrier, Property<Scalar> share) {
  plugins.shares.insert({carrier.index, share});
}

VolumeIntegral
ExtendedSetup::volume_integral(std::function<double(const Coordinates &)> integrand) {
  plugins.volume_integrals.emplace_back(&requests, std::move(integrand));
  return {static_cast<unsigned>(plugins.volume_integrals.size() - 1)};
}

} // namespace convecta
