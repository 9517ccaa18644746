// What a Setup offers beyond fields, properties and coefficients. Few models need any of it.
#pragma once

#include <convecta/coefficient.h>
#include <convecta/parameters.h>
#include <convecta/peers.h>

#include <functional>
#include <memory>
#include <typeinfo>

namespace convecta {

namespace internal {
class PluginSet;
struct Requests;
} // namespace internal

/// What the kernel cannot see for itself of a transport equation; see Setup::watch_bounds.
struct MaximumPrinciple {
  /// The factor on the gradient in a flux whose diffusion rivals all other terms across one cell.
  std::function<Real(const Point &)> conductivity;

  /// The part of f0 that vanishes for the exact solution, and so is no source. It may be null.
  std::function<Real(const Point &)> remainder = nullptr;
};

class ExtendedSetup : public Parameters {
public:
  // Terms that plugins share

  /// Asks for calls to Physics::dependent_terms.
  void use_dependent_terms();

  /// A number to which any physics plugin can add, where it acts. It exists where one does. A
  /// summand should read the state through properties, so that Property::may_change is right.
  Property<Scalar> sum(Text name);
  void add_to_sum(Text name, std::function<Real(const Point &)> summand);

  /// Stabilizes a continuous unknown by SUPG:  shift . grad v  is added to each test function v,
  /// and meets the residual  f0 - div f1  of all plugins. upwinding.h has a shift.
  template <class Kind>
  void upwind(Field<Kind> field, const std::function<Vector(const Point &)> &shift) {
    add_upwinding(field.index, shift);
  }

  /// When the mesh of a transient case changes, the field is corrected so that the integral of this
  /// density stays, over this plugin's cells. It must rise with the field.
  void conserve(Field<Scalar> field, std::function<Real(const Point &)> density);

  /// Declares that a continuous scalar stays within its initial and boundary values, unless a
  /// source drives it beyond. The kernel warns if it does not. This reads the entry Keep bounds,
  /// with which the kernel adds diffusion in the cells that need it, and returns that.
  bool watch_bounds(Field<Scalar> field, MaximumPrinciple principle);

  /// Declares that an unknown stands for another quantity, as a logarithm may. Initial conditions
  /// can then name that, and it is what Start from carries over. `to_quantity` finds it at a point.
  /// `from_quantity` finds the unknown at a point whose fields hold their quantities, or NaN.
  template <class Kind, class To, class From>
  void represent(Field<Kind> field, Text quantity, To to_quantity, From from_quantity) {
    add_representation(field.index, quantity, entries_of<Kind>(std::move(to_quantity)),
                       entries_of<Kind>(std::move(from_quantity)));
  }

  // Constraints. An unknown with FieldOptions::is_multiplier enforces one at each point, and
  // extended_boundary_setup.h has those on faces.

  /// One number for all cells of a physics plugin, or all faces of a condition. Its equation is the
  /// integral of its r.value. Unless it `evolves` by a rate of its own, it enforces a constraint.
  Field<Scalar> global_unknown(Text name, Text unit, bool evolves = false);

  /// The same with a say on FieldOptions::evolves and starts_at_zero. That of a condition can be
  /// read on all cells of its targets, and physics plugins can add to its equation there.
  Field<Scalar> shared_global_unknown(Text name, Text unit, FieldOptions options);

  /// Gives one of this plugin's unknowns, on its regions, the values of this entry. That is an
  /// expression in time and in the place before any motion of the mesh.
  void give(Field<Vector> field, Text name, Text unit, Text help);

  /// An unknown whose f1 is `sign` times a further unknown, as in a primal-mixed method. That one
  /// is continuous within each material. Where the conditions on a boundary fix f1 . n, whatever
  /// the solution, the kernel gives it that value.
  template <class Kind, class Primal>
  Field<Kind> flux_unknown(Text name, Text unit, Field<Primal> of, double sign,
                           FieldOptions options) {
    options.evolves = false;
    const Field<Kind> flux = new_unknown<Kind>(name, unit, options);
    declare_flux(flux.index, of.index, sign);
    return flux;
  }

  /// One component of a continuous field, at a place of the mesh as it was given.
  struct PointTerm {
    Component component;
    Coordinates place;
    double weight;
  };

  /// Holds the sum of these terms at the value of this entry, an expression in time. The reaction
  /// does no work in any change that keeps the sum.
  void constrain_points(std::vector<PointTerm> terms, Text name, Text help);

  /// The components that the user lists in this entry, by their names in expressions.
  std::vector<Component> chosen_components(Text name, Text help);

  /// Asks for a call to Physics::concentrated_terms at the place that this entry gives, on the mesh
  /// as it was given.
  void use_place(Text name, Text help);

  // The history of a material

  /// State that is kept at the integration points, and is no unknown of Newton's method. Within a
  /// time step it holds the value of the step's start, as Point::previous does. Then
  /// Physics::advance_states changes it. It starts as zero, unless it has an initial condition.
  /// With a carrier it is convected, as a point_state is.
  template <class Kind>
  Field<Kind> internal_state(Text name, Text unit, FieldOptions options = {},
                             std::optional<Field<Vector>> carrier = std::nullopt) {
    options.element = Element::discontinuous;
    options.starts_at_zero = true;
    const Field<Kind> state = new_unknown<Kind>(name, unit, options);
    declare_internal(state.index);
    if (carrier)
      declare_state(state.index, carrier->index);
    return state;
  }

  /// After each time step, those base cells of this plugin die on which the mean of `excess` is
  /// positive. No plugin acts on them any more. The faces that they leave bare get the name of a
  /// boundary that this entry gives, which may be a new one.
  void remove_cells(std::function<Real(const Point &)> excess, Text name, Text help);

  // Faces

  /// Asks for calls to Physics::boundary_face, and to interior_face if one of this plugin's
  /// unknowns is discontinuous.
  void use_faces();

  /// Lets a continuous field jump on the faces between the regions of this entry and all others.
  /// There, and only there, this plugin's Physics::interior_face is called from both sides.
  void allow_jump(Field<Scalar> field, Text name, Text help);

  // Nonlocal terms

  /// The integral of a function of place over the cells of this physics plugin, such as their
  /// volume.
  VolumeIntegral volume_integral(std::function<double(const Coordinates &)> integrand);

  // The map of the mesh. An unknown with Moves::mesh is that map.

  /// State that the material keeps at the integration points. Its rate is that of a particle. After
  /// each time step an AdvectionScheme moves it by the carrier's velocity relative to the mesh.
  template <class Kind> Field<Kind> point_state(Text name, Text unit, Field<Vector> carrier) {
    const Field<Kind> state = new_unknown<Kind>(name, unit, {Element::discontinuous, -1});
    declare_state(state.index, carrier.index);
    return state;
  }

  /// Declares that on this plugin's cells the material is fixed to the mesh, wherever that carrier
  /// does not live. Rates there are those of a particle, and Point::mesh_velocity is zero.
  void fix_material_to_mesh(Field<Vector> carrier);

  /// Declares that a carrier is a flux through only a share of the volume, wherever that property
  /// exists. What it carries then moves at the carrier over the share.
  void confine(Field<Vector> carrier, Property<Scalar> share);

  // Other plugins

  /// What the materials give in their subsection of this name, which must be a law of the class
  /// Kind. `help` names that class for the user.
  template <class Kind> Laws<Kind> laws(Text name, Text help, bool is_required = true) {
    Laws<Kind> result;
    for (const Plugin *law : find_laws(name, help, is_a<Kind>, is_required, result.property))
      result.all.push_back(static_cast<const Kind *>(law));
    return result;
  }

  /// The same from a subsection of this plugin's own. Null while the plugin is described.
  template <class Kind>
  const Kind *nested_law(Text name, Text help, Text plugin_kind = "material") {
    return static_cast<const Kind *>(read_law(name, help, is_a<Kind>, plugin_kind));
  }

  /// Whether each material that has this property gives it as the number 0.
  bool is_zero_in_all_materials(Text property);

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

  /// See tags.h and BoundarySetup::target_tagged.
  template <class Kind> void tag_field(Field<Kind> field, Text tag) { add_tag(field.index, tag); }

  // These ask for what the functions of Point with the same names need.

  void use_laplacians();
  /// The `entry` is the one that narrows it. A message names that if the results depend on it.
  void use_regularization(Text entry = "");
  void use_previous_values();
  void use_homotopy();
  Prediction prediction();

  /// Asks for calls to Physics::reduced_cell.
  void use_reduced_quadrature();

  // Other names, which stay valid

  void use_looseness() { use_regularization(); }
  void use_ramp() { use_homotopy(); }
  void cut(Field<Scalar> field, Text name, Text help) { allow_jump(field, name, help); }

protected:
  ExtendedSetup(internal::Reader &reader, internal::PluginSet &plugins,
                internal::Requests &requests)
      : Parameters(reader), plugins(plugins), requests(requests) {}

  template <class Kind> Field<Kind> new_unknown(Text name, Text unit, FieldOptions options) {
    const bool is_first = !is_declared(name);
    const Field<Kind> field = {add_unknown(name, unit, kind_of<Kind>, options)};
    if (is_first && options.vanishes_at_walls)
      tag_field(field, plugin_tags::zero_at_walls);
    return field;
  }
  unsigned add_unknown(Text name, Text unit, FieldKind kind, FieldOptions options);
  unsigned add_new_unknown(Text name, Text unit, FieldKind kind, FieldOptions options);

  internal::PluginSet &plugins;
  internal::Requests &requests;

private:
  void declare_flux(unsigned flux, unsigned primal, double sign);
  void declare_state(unsigned state, unsigned carrier);
  void declare_internal(unsigned state);
  bool is_declared(Text name) const;
  void add_upwinding(unsigned field, std::function<Vector(const Point &)> shift);

  using Entries = std::function<std::vector<double>(const Point &)>;
  template <class Kind> static Entries entries_of(std::function<Kind(const Point &)> function) {
    return [function = std::move(function)](const Point &at) {
      const Kind value = function(at);
      std::vector<double> entries(1);
      if constexpr (!std::is_same_v<Kind, Scalar>)
        entries.resize(Kind::n_independent_components);
      for (unsigned i = 0; i < entries.size(); ++i)
        entries[i] = entry(value, i).value();
      return entries;
    };
  }
  void add_representation(unsigned field, Text quantity, Entries to, Entries from);

  void add_tag(unsigned field, Text tag);
  std::shared_ptr<void> &shared_object(Text key);

  using ClassTest = bool (*)(const Plugin &);
  template <class Kind> static bool is_a(const Plugin &plugin) {
    return dynamic_cast<const Kind *>(&plugin) != nullptr;
  }
  std::vector<const Plugin *> find_laws(Text name, Text help, ClassTest fits, bool is_required,
                                        unsigned &property);
  const Plugin *read_law(Text name, Text help, ClassTest fits, Text plugin_kind);
  std::function<std::vector<const Plugin *>()> physics_finder() const;
};

} // namespace convecta
