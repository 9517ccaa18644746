// The kernel's side of BoundarySetup.
#include "plugins/plugin_set.h"

#include <convecta/advanced/text.h>

namespace convecta {
using namespace internal;

void BoundarySetup::add_target(unsigned field) { requests.targets.push_back(field); }

template <class Kind> Field<Kind> BoundarySetup::target(Text name) {
  return target(optional_field<Kind>(name));
}

std::vector<Field<Scalar>> BoundarySetup::target_all_that_vanish_at_walls() {
  std::vector<Field<Scalar>> result;
  for (const FieldInfo &info : plugins.fields)
    if (info.exists && info.options.vanishes_at_walls)
      result.push_back(target<Scalar>(info.name));
  return result;
}

Answer BoundarySetup::use_nonlocal_operator(unsigned n_sent) {
  requests.n_sent = n_sent;
  return requests.answer.emplace(Answer{plugins.n_answers++});
}

bool BoundarySetup::act_within(Text name, Text help) {
  if (!list(name, help, "").empty())
    requests.within = read_regions(reader, plugins.labels, {name, "list", "", help, "", {}});
  return requests.within.has_value();
}

std::vector<Field<Vector>> BoundarySetup::target_all_vectors() {
  std::vector<Field<Vector>> result;
  for (const FieldInfo &info : plugins.fields)
    if (info.exists && info.kind == FieldKind::vector && !info.flux_of &&
        info.multiplier_in == nullptr && info.options.element == Element::continuous)
      result.push_back(target<Vector>(info.name));
  return result;
}

template <class Kind>
Coefficient<Kind> BoundarySetup::boundary_value(Text name, Text unit, Text help,
                                                const Default &value) {
  return read_coefficient<Kind>(name, unit, help, value, {}, true);
}

void BoundarySetup::hold_by_terms() { requests.holds_by_terms = true; }

void BoundarySetup::make_periodic() {
  if (!reader.is_describing() &&
      (requests.boundaries.all || requests.boundaries.labels.size() != 2))
    reject("Boundaries", "Name the two boundaries that are to be joined.");
  requests.is_periodic = true;
}

void BoundarySetup::seal() { requests.seals = true; }
void BoundarySetup::join_regions() { requests.joins_regions = true; }

unsigned BoundarySetup::add_multiplier(Text name, Text unit, FieldKind kind, unsigned of) {
  if (has_field(name))
    throw InputError(requests.origin, "There is already a field " + in_quotes(name) + ".");
  FieldOptions options;
  options.degree_offset = plugins.fields[of].options.degree_offset;
  options.is_multiplier = true;
  options.evolves = options.is_shown = false;
  const unsigned index = kind == FieldKind::scalar ? unknown<Scalar>(name, unit, options).index
                                                   : unknown<Vector>(name, unit, options).index;
  plugins.fields[index].multiplier_in = &requests;
  plugins.fields[index].multiplier_of = of;
  return index;
}

template Field<Scalar> BoundarySetup::target(Text);
template Field<Vector> BoundarySetup::target(Text);
template Field<SymmetricTensor> BoundarySetup::target(Text);
template Field<Tensor> BoundarySetup::target(Text);
template Coefficient<Scalar> BoundarySetup::boundary_value(Text, Text, Text, const Default &);
template Coefficient<Vector> BoundarySetup::boundary_value(Text, Text, Text, const Default &);

} // namespace convecta
