#include "plugins/plugin_set.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

std::string name_of(FieldKind kind) {
  return std::array{"scalar", "vector", "symmetric tensor", "tensor"}.at(
      static_cast<std::size_t>(kind));
}

unsigned PluginSet::field(const std::string &name, FieldKind kind, const Origin &asked_at) {
  for (unsigned f = 0; f < fields.size(); ++f)
    if (folded_model(fields[f].name) == folded_model(name)) {
      if (fields[f].kind != kind)
        throw InputError(asked_at, "The field " + in_quotes(name) + " is a " +
                                       name_of(fields[f].kind) + " to one plugin and a " +
                                       name_of(kind) + " to another.");
      return f;
    }
  fields.push_back({name, kind});
  return fields.size() - 1;
}

unsigned PluginSet::property(const PropertyInfo &info) {
  for (unsigned p = 0; p < properties.size(); ++p) {
    PropertyInfo &known = properties[p];
    if (folded_model(known.name) != folded_model(info.name) || known.is_tensor != info.is_tensor ||
        known.is_law != info.is_law)
      continue;
    if (known.help.empty())
      known = {known.name, known.is_tensor, info.unit, info.help, known.range, known.is_law};
    if (info.range.lower > known.range.lower ||
        (info.range.lower == known.range.lower && info.range.excludes_lower))
      known.range = {info.range.lower, known.range.upper, info.range.excludes_lower};
    known.range.upper = std::min(known.range.upper, info.range.upper);
    return p;
  }
  properties.push_back(info);
  return properties.size() - 1;
}

bool PluginSet::has_tag(const LabelSet &face, const std::string &tag) const {
  return std::any_of(
      conditions.begin(), conditions.end(), [&](const Instance<BoundaryCondition> &one) {
        return one.requests.tags.count(tag) > 0 && one.requests.boundaries.contains(face);
      });
}

const PointExpression &PluginSet::compile(const std::string &text, const Origin &origin,
                                          Requests &requests, bool may_read_solution) {
  expressions.push_back({scope.compile(text, origin), origin, may_read_solution, {}});
  requests.expressions.push_back(&expressions.back());
  return expressions.back();
}

std::vector<Component> PluginSet::components(unsigned field) const {
  const FieldInfo &info = fields[field];
  const unsigned n = n_vector_components();
  std::set<unsigned> entries;
  for (unsigned i = 0; info.exists && i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j) {
      const bool is_live =
          (i < n && j < n) || (i == j && (is_axisymmetric || !info.options.stays_in_plane));
      if (info.kind == FieldKind::scalar)
        entries.insert(0);
      else if (info.kind == FieldKind::vector && i < n)
        entries.insert(i);
      else if (info.kind != FieldKind::vector && is_live)
        entries.insert(info.kind == FieldKind::tensor ? entry_index<Tensor>(i, j)
                                                      : entry_index<SymmetricTensor>(i, j));
    }
  std::vector<Component> result;
  result.reserve(entries.size());
  for (const unsigned index : entries)
    result.push_back({field, index, info.kind});
  return result;
}

std::optional<unsigned> PluginSet::find_field(const std::string &name) const {
  for (unsigned f = 0; f < fields.size(); ++f)
    if (fields[f].exists && folded_model(fields[f].name) == folded_model(name))
      return f;
  return std::nullopt;
}

unsigned PluginSet::existing_field(const std::string &name, const Origin &asked_at) const {
  if (const std::optional<unsigned> f = find_field(name))
    return *f;
  throw InputError(asked_at, "The case has no field " + in_quotes(name) + "." +
                                 suggestion(name, field_names()));
}

const Result &PluginSet::number_result(const std::string &name, const Origin &asked_at) const {
  std::vector<std::string> names;
  for (const Result &result : results) {
    if (!result.requests.table_columns.empty())
      continue;
    if (folded(result.name) == folded(name))
      return result;
    names.push_back(result.name);
  }
  throw InputError(asked_at, "Nothing under Postprocess gives a number " + in_quotes(name) + "." +
                                 suggestion(name, names));
}

bool PluginSet::has_flux_unknowns() const {
  return std::any_of(fields.begin(), fields.end(),
                     [](const FieldInfo &info) { return info.flux_of.has_value(); });
}

std::vector<const Requests *> PluginSet::removers() const {
  std::vector<const Requests *> found;
  for (const Instance<Physics> &instance : physics)
    if (instance.requests.removal)
      found.push_back(&instance.requests);
  return found;
}

std::optional<unsigned> PluginSet::mesh_motion() const {
  for (unsigned f = 0; f < fields.size(); ++f)
    if (fields[f].exists && fields[f].options.moves == Moves::mesh)
      return f;
  return std::nullopt;
}

std::vector<std::string> PluginSet::field_names() const {
  std::vector<std::string> names;
  for (const FieldInfo &field : fields)
    if (field.exists)
      names.push_back(field.name);
  return names;
}

} // namespace convecta::internal
