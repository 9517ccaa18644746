#include "plugins/point_expression.h"

#include "plugins/plugin_set.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

const std::string axes = "xyz";

/// For each entry().
std::vector<std::string> suffixes(FieldKind kind) {
  if (kind == FieldKind::scalar)
    return {""};
  if (kind == FieldKind::vector)
    return {"_x", "_y", "_z"};
  if (kind == FieldKind::symmetric_tensor)
    return {"_xx", "_yy", "_zz", "_xy", "_xz", "_yz"};
  return {"_xx", "_xy", "_xz", "_yx", "_yy", "_yz", "_zx", "_zy", "_zz"};
}

Real look_up(const Symbol &symbol, const Point &at) {
  switch (symbol.type) {
  case Symbol::coordinate:
    return at.position()[symbol.index];
  case Symbol::normal:
    return at.normal()[symbol.index];
  case Symbol::time:
    return at.time();
  case Symbol::cell_size:
    return at.cell_size();
  case Symbol::value:
    return at.value(symbol.component);
  case Symbol::magnitude:
    return norm(at.value(Field<Vector>{symbol.component.field}));
  case Symbol::gradient:
    return at.gradient(symbol.component)[symbol.index];
  case Symbol::rate:
    return symbol.component.visit(
        [&](auto f) { return entry(at.rate(f), symbol.component.index); });
  case Symbol::property:
    break;
  }
  return Property<Scalar>(symbol.index)(at);
}

std::map<std::string, Symbol> symbols_of(const PluginSet &plugins) {
  std::map<std::string, Symbol> symbols = {{"t", {Symbol::time}},
                                           {"cell_size", {Symbol::cell_size}}};
  for (unsigned i = 0; i < 3; ++i) {
    symbols.insert({{axes[i]}, {Symbol::coordinate, i}});
    symbols.insert({std::string("normal_") + axes[i], {Symbol::normal, i}});
  }
  const auto add = [&](const std::string &name, const Symbol &symbol) {
    if (const Entry *clash = plugins.scope.definition(name))
      throw InputError(clash->origin, in_quotes(name) + " is the name of a field. Choose another.");
    symbols.insert({name, symbol});
  };
  for (unsigned f = 0; f < plugins.fields.size(); ++f) {
    const FieldInfo &field = plugins.fields[f];
    if (!field.exists)
      continue;
    if (field.kind == FieldKind::vector)
      add(identifier(field.name) + "_magnitude", {Symbol::magnitude, 0, {f, 0, field.kind}});
    for (unsigned c = 0; c < suffixes(field.kind).size(); ++c) {
      const Component component = {f, c, field.kind};
      const std::string name = component_name(plugins, component);
      add(name, {Symbol::value, 0, component});
      add("rate_" + name, {Symbol::rate, 0, component});
      for (unsigned i = 0; i < 3; ++i)
        add("grad_" + name + (field.kind == FieldKind::scalar ? "_" : "") + axes[i],
            {Symbol::gradient, i, component});
    }
  }
  return symbols;
}

/// A condition on a body may ask for its expressions at the displaced place.
void differentiate_places_of_bodies(PluginSet &plugins) {
  std::set<const PointExpression *> on_bodies;
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    for (const unsigned f : condition.requests.targets)
      if (plugins.fields[f].options.moves == Moves::body)
        on_bodies.insert(condition.requests.expressions.begin(),
                         condition.requests.expressions.end());
  for (PointExpression &expression : plugins.expressions)
    expression.has_derivatives |= on_bodies.count(&expression) > 0;
}

} // namespace

std::string component_name(const PluginSet &plugins, Component component) {
  const std::string name = identifier(plugins.fields[component.field].name);
  return name + suffixes(component.kind)[component.index];
}

void bind_expressions(PluginSet &plugins) {
  const std::map<std::string, Symbol> symbols = symbols_of(plugins);
  std::map<std::string, std::string> properties;
  for (const PropertySource &source : plugins.property_sources)
    if (!source.is_summand)
      properties[identifier(folded(source.name))] = source.name;

  Complaints complaints;
  for (PointExpression &target : plugins.expressions)
    for (const std::string &name : target.expression.variables())
      complaints.attempt([&] {
        if (symbols.count(name) > 0) {
          target.symbols.push_back(symbols.at(name));
        } else if (properties.count(name) > 0) {
          target.symbols.push_back({Symbol::property, plugins.property({properties.at(name)})});
        } else {
          std::vector<std::string> known;
          for (const auto &[other, symbol] : symbols)
            if (other.rfind("grad_", 0) == name.rfind("grad_", 0) &&
                other.rfind("rate_", 0) == name.rfind("rate_", 0))
              known.push_back(other);
          for (const auto &[other, property] : properties)
            known.push_back(other);
          plugins.scope.reject_name(name, target.origin, known);
        }
        target.reads_solution |= target.symbols.back().reads_solution();
        target.has_derivatives |=
            target.reads_solution ||
            (plugins.mesh_motion() && target.symbols.back().type <= Symbol::normal);
        if (target.reads_solution && !target.may_read_solution)
          throw InputError(target.origin, "This may depend on place and time, but not on " +
                                              in_quotes(name) + ".");
      });
  complaints.raise();
  differentiate_places_of_bodies(plugins);
}

Real evaluate(const PointExpression &expression, const Point &at) {
  if (!expression.has_derivatives)
    return expression.expression.evaluate<double>(
        [&](unsigned i) { return look_up(expression.symbols[i], at).value(); });
  return expression.expression.evaluate<Real>(
      [&](unsigned i) { return look_up(expression.symbols[i], at); });
}

} // namespace convecta::internal
