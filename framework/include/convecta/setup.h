// What a plugin's constructor can ask for. advanced/extended_setup.h has the rest.
#pragma once

#include <convecta/advanced/extended_setup.h>
#include <convecta/coefficient.h>

namespace convecta {

/// A plugin's parameters, and its way to the fields and properties of the case. A plugin is built
/// anew whenever a constant changes, so it may keep what it reads here.
class Setup : public ExtendedSetup {
public:
  Setup(internal::Reader &reader, internal::PluginSet &plugins, internal::Requests &requests)
      : ExtendedSetup(reader, plugins, requests) {}

  /// The number of coordinates.
  unsigned dimension() const;

  /// Then x is the radius, y runs along the axis, and the third component is the azimuthal one.
  bool is_axisymmetric() const;

  /// Whether vectors have three components that vary.
  bool has_three_components() const;

  bool is_transient() const;

  /// The name of this instance in the parameter file.
  std::string name() const;

  /// The case's polynomial degree.
  unsigned degree() const;

  /// Creates a field on this plugin's regions. Plugins that name the same field share it.
  template <class Kind> Field<Kind> unknown(Text name, Text unit, FieldOptions options = {}) {
    return new_unknown<Kind>(name, unit, options);
  }

  /// Whether a plugin that was built before this one has that unknown. Physics plugins come first.
  bool has_field(Text name) const;

  /// Another plugin's field. This plugin then acts only where that field lives.
  template <class Kind> Field<Kind> field(Text name);

  /// A field that reads as zero where the case does not have it.
  template <class Kind> Field<Kind> optional_field(Text name);

  /// The components of the field that the user names in this entry.
  std::vector<Component> chosen_field(Text name, Text help);

  /// The material property of this name: Scalar or Tensor.
  template <class Kind = Scalar>
  Property<Kind> property(Text name, Text unit = "", Text help = "", Range range = {});

  /// A scalar in this plugin's own section: an expression, or a subsection with a material
  /// Model.
  Property<Scalar> nested_property(Text name, Text unit, Text help, Range range = {},
                                   const Default &value = required);

  /// A Scalar or Vector expression. A vector's default of 0 holds for all its components.
  template <class Kind = Scalar>
  Coefficient<Kind> coefficient(Text name, Text unit, Text help, const Default &value = required,
                                Range range = {});

  /// A list of `count` scalar expressions, or of any length if that is zero.
  std::vector<Coefficient<Scalar>> coefficients(Text name, Text unit, Text help, unsigned count = 0,
                                                const Default &value = required, Range range = {});

  Coordinates coordinates(Text name, Text unit, Text help);
  /// A unit vector, which the user may give at any length.
  Coordinates direction(Text name, Text help);

  /// Offers a derived quantity to expressions and output, and to plugins as a property.
  void define(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity);

  /// define(), for a quantity that the VTU files hold unasked.
  void show(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity);

protected:
  template <class Kind>
  Coefficient<Kind> read_coefficient(Text name, Text unit, Text help, const Default &value,
                                     Range range, bool is_boundary_value);

private:
  template <class Kind>
  void read_component(Coefficient<Kind> &coefficient, unsigned index, Text item, Text name,
                      Range range, bool is_boundary_value);
};

} // namespace convecta
