#include "output/arrays.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

Arrays::Arrays(const Model &model) : mesh_moves(model.mesh_motion().has_value()) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (unsigned f = 0; f < model.fields.size(); ++f) {
    const FieldInfo &info = model.fields[f];
    if (!info.exists || info.global_to != nullptr || !info.options.is_shown)
      continue;
    if (info.kind == FieldKind::vector)
      name(identifier(info.name), model.n_components(f));
    for (const Component component : model.components(f)) {
      if (info.kind != FieldKind::vector)
        name(component_name(model, component), 1);
      columns.emplace_back([=, &info](const Point &at, const Zone &zone) {
        return zone.has_field[f] != 0 || info.options.at_interfaces == Unlisted::zero
                   ? at.value(component).value()
                   : nan;
      });
    }
  }
  if (model.is_adaptive) {
    name("cell_degree", 1);
    columns.emplace_back([](const Point &at, const Zone & /*zone*/) { return at.degree(); });
    name("cell_size", 1);
    columns.emplace_back([](const Point &at, const Zone & /*zone*/) { return at.cell_size(); });
  }
  for (const OutputQuantity &quantity : model.output_quantities) {
    name(quantity.name, quantity.needs.expressions.size());
    for (const PointExpression *expression : quantity.needs.expressions)
      columns.emplace_back([=, &quantity](const Point &at, const Zone &zone) {
        return zone.provides(quantity.needs) ? evaluate(*expression, at).value() : nan;
      });
  }
}

Coordinates Arrays::place(const Point &at, const Site &site) const {
  Vector sum = at.position();
  for (const Field<Vector> field : site.vector_fields)
    if (mesh_moves && site.zone.model.fields[field.index].options.moves == Moves::body)
      sum += at.value(field);
  return Coordinates({sum[0].value(), sum[1].value(), sum[2].value()});
}

} // namespace convecta::internal
