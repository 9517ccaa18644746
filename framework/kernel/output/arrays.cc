#include "output/arrays.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

Arrays::Arrays(const PluginSet &plugins) : mesh_moves(plugins.mesh_motion().has_value()) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (unsigned f = 0; f < plugins.fields.size(); ++f) {
    const FieldInfo &info = plugins.fields[f];
    if (!info.exists || info.global_to != nullptr || !info.options.is_shown)
      continue;
    if (info.kind == FieldKind::vector)
      name(identifier(info.name), plugins.n_components(f));
    for (const Component component : plugins.components(f)) {
      if (info.kind != FieldKind::vector)
        name(component_name(plugins, component), 1);
      columns.emplace_back([=, &info](const Point &at, const RegionModel &zone) {
        return zone.has_field[f] != 0 || info.options.at_interfaces == Unlisted::zero
                   ? at.value(component).value()
                   : nan;
      });
    }
  }
  if (plugins.is_adaptive) {
    name("cell_degree", 1);
    columns.emplace_back([](const Point &at, const RegionModel & /*zone*/) { return at.degree(); });
    name("cell_size", 1);
    columns.emplace_back(
        [](const Point &at, const RegionModel & /*zone*/) { return at.cell_size(); });
  }
  for (const OutputQuantity &quantity : plugins.output_quantities) {
    name(quantity.name, quantity.requests.expressions.size());
    for (const PointExpression *expression : quantity.requests.expressions)
      columns.emplace_back([=, &quantity](const Point &at, const RegionModel &zone) {
        return zone.provides(quantity.requests) ? evaluate(*expression, at).value() : nan;
      });
  }
}

Coordinates Arrays::place(const Point &at, const PointScratch &scratch) const {
  Vector sum = at.position();
  for (const Field<Vector> field : scratch.vector_fields)
    if (mesh_moves && scratch.zone.plugins.fields[field.index].options.moves == Moves::body)
      sum += at.value(field);
  return Coordinates({sum[0].value(), sum[1].value(), sum[2].value()});
}

} // namespace convecta::internal
