// What a plugin's constructor can ask for.
#pragma once

#include <convecta/coefficient.h>
#include <convecta/parameters.h>
#include <convecta/peers.h>

#include <memory>
#include <typeinfo>

#include <functional>

namespace convecta {

namespace internal {
class PluginSet;
struct Requests;
} // namespace internal

/// A plugin's parameters, and its way to the fields and properties of the case. A plugin is built
/// anew whenever a constant changes, so it may keep what it reads here.
class Setup : public Parameters {
public:
  Setup(internal::Reader &reader, internal::PluginSet &plugins, internal::Requests &requests)
      : Parameters(reader), plugins(plugins), requests(requests) {}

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
  template <class Kind> Field<Kind> unknown(Text name, Text unit, FieldOptions options = {});

  /// One number for all cells of a physics plugin, or all faces of a condition. Its equation is the
  /// integral of its r.value. Unless it `evolves` by a rate of its own, it enforces a constraint.
  Field<Scalar> global_unknown(Text name, Text unit, bool evolves = false);

  /// An unknown whose f1 is `sign` times a further unknown, as in a primal-mixed method. That one
  /// is continuous within each material. Where the conditions on a boundary fix f1 . n, whatever
  /// the solution, the kernel gives it that value.
  template <class Kind, class Primal>
  Field<Kind> flux_unknown(Text name, Text unit, Field<Primal> of, double sign,
                           FieldOptions options) {
    options.evolves = false;
    const Field<Kind> flux = unknown<Kind>(name, unit, options);
    declare_flux(flux.index, of.index, sign);
    return flux;
  }
  /// Gives one of this plugin's unknowns, on its regions, the values of this entry. That is an
  /// expression in time and in the place before any motion of the mesh.
  void give(Field<Vector> field, Text name, Text unit, Text help);

  /// State that the material keeps at the integration points. Its rate is that of a particle. After
  /// each time step the kernel convects it by the carrier's velocity relative to the mesh.
  template <class Kind> Field<Kind> point_state(Text name, Text unit, Field<Vector> carrier) {
    const Field<Kind> state = unknown<Kind>(name, unit, {Element::discontinuous, -1});
    declare_state(state.index, carrier.index);
    return state;
  }

  /// Whether a plugin that was built before this one has that unknown. Physics plugins come first.
  bool has_field(Text name) const;

  /// Lets a continuous field jump on the faces between the regions of this entry and all others.
  /// There, and only there, this plugin's Physics::interior_face is called from both sides.
  void cut(Field<Scalar> field, Text name, Text help);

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

  /// What the materials give in their subsection of this name, which must be a law of the class
  /// Kind. `help` names that class for the user.
  template <class Kind> Laws<Kind> laws(Text name, Text help, bool is_required = true) {
    Laws<Kind> result;
    for (const Plugin *law : find_laws(name, help, is_a<Kind>, is_required, result.property))
      result.all.push_back(static_cast<const Kind *>(law));
    return result;
  }

  /// The same from a subsection of this plugin's own. Null while the plugin is described.
  template <class Kind> const Kind *nested_law(Text name, Text help) {
    return static_cast<const Kind *>(read_law(name, help, is_a<Kind>));
  }

  template <class Interface> Peers<Interface> peers() const {
    Peers<Interface> result;
    result.find = physics_finder();
    return result;
  }

  /// The one object of this class that all plugins of the case share. It is built anew with them.
  template <class Class> Class &shared() {
    std::shared_ptr<void> &object = shared_object(typeid(Class).name());
    if (!object)
      object = std::make_shared<Class>();
    return *static_cast<Class *>(object.get());
  }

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

  /// The integral of a function of place over the cells of this physics plugin, such as their
  /// volume.
  VolumeIntegral volume_integral(std::function<double(const Coordinates &)> integrand);

  /// Offers a derived quantity to expressions and output, and to plugins as a property.
  void define(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity);

  /// define(), for a quantity that the VTU files hold unasked.
  void show(Text name, Text unit, Text help, std::function<Real(const Point &)> quantity);

  /// Ask for what the functions of Point with these names need.
  void use_laplacians();
  void use_regularization();
  void use_previous_values();
  void use_homotopy();
  Prediction prediction();

  /// Asks for calls to Physics::reduced_cell.
  void use_reduced_quadrature();

  /// Asks for calls to Physics::boundary_face, and to interior_face if one of this plugin's
  /// unknowns is discontinuous.
  void use_faces();

  /// Other names for use_regularization() and use_homotopy().
  void use_looseness() { use_regularization(); }
  void use_ramp() { use_homotopy(); }

protected:
  template <class Kind>
  Coefficient<Kind> read_coefficient(Text name, Text unit, Text help, const Default &value,
                                     Range range, bool is_boundary_value);

  internal::PluginSet &plugins;
  internal::Requests &requests;

private:
  void declare_flux(unsigned flux, unsigned primal, double sign);
  void declare_state(unsigned state, unsigned carrier);
  std::shared_ptr<void> &shared_object(Text key);

  using ClassTest = bool (*)(const Plugin &);
  template <class Kind> static bool is_a(const Plugin &plugin) {
    return dynamic_cast<const Kind *>(&plugin) != nullptr;
  }
  std::vector<const Plugin *> find_laws(Text name, Text help, ClassTest fits, bool is_required,
                                        unsigned &property);
  const Plugin *read_law(Text name, Text help, ClassTest fits);
  std::function<std::vector<const Plugin *>()> physics_finder() const;

  template <class Kind>
  void read_component(Coefficient<Kind> &coefficient, unsigned index, Text item, Text name,
                      Range range, bool is_boundary_value);
};

} // namespace convecta
