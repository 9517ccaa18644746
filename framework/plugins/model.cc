#include "plugins/model.h"

#include "runtime/text.h"

namespace convecta::internal {

unsigned Model::field(const std::string &name, bool is_vector, const Origin &asked_at) {
  for (unsigned f = 0; f < fields.size(); ++f)
    if (folded_model(fields[f].name) == folded_model(name)) {
      if (fields[f].is_vector != is_vector)
        throw InputError(asked_at, "The field " + in_quotes(name) +
                                       " is a scalar to one plugin and a vector to another.");
      return f;
    }
  fields.push_back({name, is_vector});
  return fields.size() - 1;
}

unsigned Model::property(const PropertyInfo &info) {
  for (unsigned p = 0; p < properties.size(); ++p) {
    PropertyInfo &known = properties[p];
    if (folded_model(known.name) != folded_model(info.name) || known.is_tensor != info.is_tensor)
      continue;
    if (known.help.empty())
      known = {known.name, known.is_tensor, info.unit, info.help, known.range};
    if (info.range.lower > known.range.lower ||
        (info.range.lower == known.range.lower && info.range.excludes_lower))
      known.range = {info.range.lower, known.range.upper, info.range.excludes_lower};
    known.range.upper = std::min(known.range.upper, info.range.upper);
    return p;
  }
  properties.push_back(info);
  return properties.size() - 1;
}

const PointExpression &Model::compile(const std::string &text, const Origin &origin, Needs &needs,
                                      bool may_read_solution) {
  expressions.push_back({scope.compile(text, origin), origin, may_read_solution, {}});
  needs.expressions.push_back(&expressions.back());
  return expressions.back();
}

unsigned Model::n_components(unsigned field) const {
  if (!fields[field].exists)
    return 0;
  return fields[field].is_vector ? n_vector_components() : 1;
}

std::optional<unsigned> Model::find_field(const std::string &name) const {
  for (unsigned f = 0; f < fields.size(); ++f)
    if (fields[f].exists && folded_model(fields[f].name) == folded_model(name))
      return f;
  return std::nullopt;
}

unsigned Model::existing_field(const std::string &name, const Origin &asked_at) const {
  if (const std::optional<unsigned> f = find_field(name))
    return *f;
  throw InputError(asked_at, "The case has no field " + in_quotes(name) + "." +
                                 suggestion(name, field_names()));
}

std::vector<std::string> Model::field_names() const {
  std::vector<std::string> names;
  for (const FieldInfo &field : fields)
    if (field.exists)
      names.push_back(field.name);
  return names;
}

} // namespace convecta::internal
