// The kernel's side of BoundarySetup.
#include "plugins/plugin_set.h"

#include <convecta/advanced/text.h>

namespace convecta {
using namespace internal;
namespace {

bool reaches_next_cell(const PluginSet &plugins, unsigned field) {
  const FieldInfo &info = plugins.fields[field];
  if (info.options.element == Element::continuous || info.options.element == Element::edge ||
      info.advection)
    return true;
  return std::any_of(plugins.physics.begin(), plugins.physics.end(), [&](const auto &one) {
    const std::vector<unsigned> &own = one.requests.unknowns;
    return one.requests.uses_faces && std::count(own.begin(), own.end(), field) > 0;
  });
}

} // namespace

template <class Kind> Field<Kind> BoundarySetup::target(Text name) {
  return target(optional_field<Kind>(name));
}

template <class Kind>
Coefficient<Kind> BoundarySetup::boundary_value(Text name, Text unit, Text help,
                                                const Default &value) {
  return read_coefficient<Kind>(name, unit, help, value, {}, true);
}

void ExtendedBoundarySetup::add_target(unsigned field) { requests.targets.push_back(field); }
void ExtendedBoundarySetup::tag_faces(Text tag) { requests.tags.insert(tag); }
void ExtendedBoundarySetup::use_free_edges(Field<Vector> field) {
  requests.free_edges_of = field.index;
}
void ExtendedBoundarySetup::impose_weakly() { requests.is_weak_constraint = true; }

void ExtendedBoundarySetup::choose_faces(std::function<bool(const FaceSides &)> is_chosen) {
  requests.face_choices.push_back(std::move(is_chosen));
}

std::function<bool(const FaceSides::Side &)> ExtendedBoundarySetup::optional_regions(Text name,
                                                                                     Text help) {
  if (list(name, help, "").empty())
    return nullptr;
  return [regions = read_regions(reader, plugins.labels, {name, "list", "", help, "", {}})](
             const FaceSides::Side &side) { return regions.contains(side.regions); };
}

std::vector<Field<Scalar>> ExtendedBoundarySetup::target_tagged(Text tag) {
  std::vector<Field<Scalar>> result;
  for (const FieldInfo &info : plugins.fields)
    if (info.exists && info.kind == FieldKind::scalar && info.tags.count(tag) > 0)
      add_target(result.emplace_back(optional_field<Scalar>(info.name)).index);
  return result;
}

std::vector<Field<Vector>> ExtendedBoundarySetup::target_all_vectors() {
  std::vector<Field<Vector>> result;
  for (const FieldInfo &info : plugins.fields)
    if (info.exists && info.kind == FieldKind::vector && !info.flux_of &&
        info.multiplier_in == nullptr && info.options.element == Element::continuous)
      add_target(result.emplace_back(optional_field<Vector>(info.name)).index);
  return result;
}

Answer ExtendedBoundarySetup::use_nonlocal_operator(unsigned n_sent) {
  requests.n_sent = n_sent;
  act_beside_others();
  return requests.answer.emplace(Answer{plugins.n_answers++});
}

void ExtendedBoundarySetup::act_beside_others() { requests.is_beside_others = true; }
void ExtendedBoundarySetup::follow_bodies() { requests.follows_bodies = true; }

Facing ExtendedBoundarySetup::face_each_other(Field<Vector> displacement) {
  const LabelSet &sides = requests.boundaries.labels;
  require(!requests.boundaries.all && sides.size() == 2 && sides[0] != sides[1], "Boundaries",
          "Name the two boundaries that face each other.");
  requests.is_beside_others = requests.is_weak_constraint = plugins.uses_previous_values = true;
  requests.facing_displacement = displacement.index;
  return requests.facing.emplace(Facing{plugins.n_facings++});
}

void ExtendedBoundarySetup::extend_walls(Field<Vector> field,
                                         std::function<double(double)> length) {
  requests.duct = {field.index, std::move(length)};
}

void ExtendedBoundarySetup::make_periodic() {
  require(!requests.boundaries.all && requests.boundaries.labels.size() == 2, "Boundaries",
          "Name the two boundaries that are to be joined.");
  requests.is_periodic = true;
}

void ExtendedBoundarySetup::tie_boundaries(Text name, Text help) {
  require(!requests.boundaries.all && requests.boundaries.labels.size() == 2, "Boundaries",
          "Name the two boundaries that are to be tied.");
  requests.is_tie = requests.is_weak_constraint = true;
  const std::vector<std::string> names = list(name, help, "");
  for (const std::string &one : names)
    add_target(plugins.existing_field(one, reader.origin_of(name)));
  for (unsigned f = 0; names.empty() && f < plugins.fields.size(); ++f)
    if (const FieldInfo &info = plugins.fields[f];
        info.exists && !info.options.is_multiplier && info.global_to == nullptr &&
        info.options.jumps_with == nullptr && reaches_next_cell(plugins, f))
      add_target(f);
  for (const unsigned f : requests.targets) {
    const FieldInfo &info = plugins.fields[f];
    require(
        !info.flux_of && !info.advection && info.global_to == nullptr &&
            info.options.element != Element::edge && info.options.element != Element::total_degree,
        name,
        "This would tie " + in_quotes(info.name) + ". " + refusal("tie", "field without nodes"));
  }
}

void ExtendedBoundarySetup::separate_tagged(Text tag) { requests.separated_tags.insert(tag); }

unsigned ExtendedBoundarySetup::add_multiplier(Text name, Text unit, FieldKind kind, unsigned of) {
  FieldOptions options;
  options.degree_offset = plugins.fields[of].options.degree_offset;
  options.is_multiplier = true;
  options.evolves = options.is_shown = false;
  const unsigned index = add_new_unknown(name, unit, kind, options);
  plugins.fields[index].multiplier_in = &requests;
  plugins.fields[index].multiplier_of = of;
  return index;
}

void ExtendedBoundarySetup::join_regions() {
  choose_faces([&own = requests](const FaceSides &face) {
    const auto has_more = [&](const FaceSides::Side &one, const FaceSides::Side &other) {
      return std::any_of(own.targets.begin(), own.targets.end(),
                         [&](unsigned f) { return one.fields[f] > other.fields[f]; });
    };
    return face.by_default && (own.answer || (face.other && has_more(face.own, *face.other) &&
                                              has_more(*face.other, face.own)));
  });
}

bool ExtendedBoundarySetup::act_within(Text name, Text help) {
  const auto is_within = optional_regions(name, help);
  if (is_within)
    choose_faces([is_within, &own = requests](const FaceSides &face) {
      if (!own.answer)
        return face.by_default;
      return is_within(face.own) && (face.by_default || !face.other || !is_within(*face.other));
    });
  return is_within != nullptr;
}

template Field<Scalar> BoundarySetup::target(Text);
template Field<Vector> BoundarySetup::target(Text);
template Field<SymmetricTensor> BoundarySetup::target(Text);
template Field<Tensor> BoundarySetup::target(Text);
template Coefficient<Scalar> BoundarySetup::boundary_value(Text, Text, Text, const Default &);
template Coefficient<Vector> BoundarySetup::boundary_value(Text, Text, Text, const Default &);

} // namespace convecta
