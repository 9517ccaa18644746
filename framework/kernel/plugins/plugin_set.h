// The plugins of a case and what they have asked for, at one value of its constants.
#pragma once

#include "plugins/point_expression.h"
#include "plugins/selection.h"

#include <convecta/advanced/advection_scheme.h>
#include <convecta/advanced/exclusions.h>
#include <convecta/advanced/experiment.h>
#include <convecta/advanced/indicator.h>
#include <convecta/advanced/nonlocal_operator.h>
#include <convecta/advanced/preconditioner.h>
#include <convecta/boundary_condition.h>
#include <convecta/physics.h>

#include <set>

namespace convecta::internal {

/// What one plugin instance has asked of its Setup.
struct Requests {
  Origin origin;
  std::string model;
  Selection regions, boundaries;
  std::vector<unsigned> unknowns, fields, targets;
  std::vector<const PointExpression *> expressions;
  bool is_periodic = false, uses_reduced_quadrature = false, uses_faces = false;
  bool is_condition = false, is_weak_constraint = false;

  /// See BoundarySetup::choose_faces and tag_faces.
  std::vector<std::function<bool(const FaceSides &)>> face_choices;
  std::set<std::string> tags;

  bool has_dependent_terms = false;

  /// By field; see Setup::upwind and conserve.
  std::map<unsigned, std::function<Vector(const Point &)>> upwinded;
  std::map<unsigned, std::function<Real(const Point &)>> conserved;

  /// By field; see Setup::watch_bounds and represent.
  std::map<unsigned, MaximumPrinciple> bounded;
  bool keeps_bounds = false;
  using Conversion = std::function<std::vector<double>(const Point &)>;
  struct Representation {
    Conversion to_quantity, from_quantity;
  };
  std::map<unsigned, Representation> representations;

  /// See BoundarySetup::extend_walls.
  struct Duct {
    unsigned field;
    std::function<double(double)> length;
  };
  std::optional<Duct> duct;
  std::optional<unsigned> free_edges_of; ///< The field; see BoundarySetup::use_free_edges.

  /// See Setup::give.
  std::map<unsigned, std::vector<const PointExpression *>> given;

  /// See Setup::allow_jump. Each cut has its own bit.
  struct Cut {
    unsigned field, bit;
    Selection side;
  };
  std::optional<Cut> cut;

  bool is_tie = false;                  ///< See BoundarySetup::tie_boundaries.
  std::set<std::string> separated_tags; ///< See BoundarySetup::separate_tagged.
  std::optional<unsigned> carrier;      ///< See Setup::fix_material_to_mesh.

  /// See Setup::constrain_points.
  struct PointConstraint {
    std::vector<ExtendedSetup::PointTerm> terms;
    const PointExpression *value;
  };
  std::vector<PointConstraint> point_constraints;

  std::optional<Coordinates> place; ///< See Setup::use_place.
  Origin place_origin;

  /// See Setup::remove_cells.
  struct Removal {
    std::function<Real(const Point &)> excess;
    unsigned boundary;
  };
  std::optional<Removal> removal;

  /// See BoundarySetup::face_each_other.
  std::optional<Facing> facing;
  unsigned facing_displacement = 0;

  /// See BoundarySetup::act_beside_others and follow_bodies.
  bool is_beside_others = false, follows_bodies = false;

  /// See BoundarySetup::use_nonlocal_operator.
  std::optional<Answer> answer;
  unsigned n_sent = 0;

  std::vector<std::string> table_columns;
};

/// What a Domain stands for.
struct DomainSelection {
  const Requests *requests;
  Selection regions;
  std::optional<Selection> boundaries;
  bool is_own = false; ///< Then it is the cells or faces on which the plugin acts, if any.
};

struct ResultExpression {
  Expression expression;
  Origin origin;
};

template <class Kind> struct Instance {
  std::string name;
  Requests requests;
  std::unique_ptr<Kind> plugin;
};

/// A postprocessor, with the entries that all of them have.
struct Result : Instance<Postprocessor> {
  Section *section = nullptr;
  double scale = 1;
  std::string over_time;

  bool looks_back() const { return !over_time.empty() && over_time != "last"; }
  bool is_summed_over_time() const { return over_time == "integral" || over_time == "mean"; }
  std::optional<double> expected, tolerance, at_most, at_least;
};

struct WeightedIndicator : Instance<Indicator> {
  double weight = 1;
};

/// See Setup::point_state.
struct StateAdvection {
  unsigned carrier;
  std::shared_ptr<const AdvectionScheme> scheme;
};

struct FieldInfo {
  std::string name;
  FieldKind kind = FieldKind::scalar;
  bool exists = false; ///< Whether a plugin has it as an unknown. If not, it was only asked for.
  std::string unit = {};
  FieldOptions options = {};
  Origin origin = {};
  std::set<std::string> tags = {};
  std::vector<const PointExpression *> initial_value = {};

  /// For a global unknown, the plugin that has it.
  const Requests *global_to = nullptr;
  bool is_shared_global = false; ///< See Setup::shared_global_unknown.
  bool is_internal = false;      ///< See Setup::internal_state.
  /// See Setup::flux_unknown.
  std::optional<unsigned> flux_of = {};
  double flux_sign = 1;

  /// See BoundarySetup::multiplier.
  const Requests *multiplier_in = nullptr;
  unsigned multiplier_of = 0;

  std::optional<StateAdvection> advection = {};

  /// See Setup::represent. It is empty for a field that stands for itself.
  std::string quantity = {};
  bool starts_as_quantity = false; ///< Whether the initial value is that of the quantity.
};

/// Such as "vector".
std::string name_of(FieldKind kind);

struct PropertyInfo {
  std::string name;
  bool is_tensor = false;
  std::string unit = {}, help = {};
  Range range = {};
  bool is_law = false; ///< Whether it is asked for as a plugin, and not as a value.
};

/// Gives a property on the regions of its requests: by expressions, by a law, or by a function that
/// a plugin has defined.
struct PropertySource {
  std::string name;
  const Requests *requests = nullptr;
  std::vector<const PointExpression *> components = {};
  std::unique_ptr<Plugin> law = nullptr;
  std::function<Real(const Point &)> definition = nullptr;
  std::string unit = {}, help = {};
  bool is_summand = false;
};

struct Material {
  Origin origin;
  Selection regions;
};

/// An array of the VTU files besides the fields.
struct OutputQuantity {
  std::string name;
  Requests requests;
};

/// What a case settles before its plugins are built.
struct ProblemSettings {
  unsigned dimension = 2, degree = 2;
  bool is_axisymmetric = false, has_swirl = false, is_adaptive = false;
  std::optional<double> start_time = {}; ///< None in a steady case.

  /// What the analyses have published. All copies of these settings share it.
  using Findings = std::map<std::string, std::vector<double>>;
  std::shared_ptr<Findings> published = std::make_shared<Findings>();

  unsigned n_vector_components() const { return has_swirl ? 3 : dimension; }
};

class PluginSet : public ProblemSettings {
public:
  PluginSet(Scope scope, const ProblemSettings &settings, LabelNames labels)
      : ProblemSettings(settings), scope(std::move(scope)), labels(std::move(labels)) {}
  PluginSet(const PluginSet &) = delete;
  PluginSet &operator=(const PluginSet &) = delete;

  /// The index of a field or property, which is added when it is first named.
  unsigned field(const std::string &name, FieldKind kind, const Origin &asked_at);
  unsigned property(const PropertyInfo &info);

  /// Whether a condition with this tag lists a face that has these labels.
  bool has_tag(const LabelSet &face, const std::string &tag) const;

  const PointExpression &compile(const std::string &text, const Origin &origin, Requests &requests,
                                 bool may_read_solution = true);

  /// Zero for a field that does not exist.
  unsigned n_components(unsigned field) const { return components(field).size(); }

  /// Those that are unknowns, in the order in which they are stored.
  std::vector<Component> components(unsigned field) const;

  /// The existing field of this name, if any.
  std::optional<unsigned> find_field(const std::string &name) const;
  /// The same, but throws if there is none.
  unsigned existing_field(const std::string &name, const Origin &asked_at) const;
  /// Throws if there is none of this name, or if it is a table.
  const Result &number_result(const std::string &name, const Origin &asked_at) const;

  std::vector<std::string> field_names() const;
  bool has_flux_unknowns() const;
  /// Those physics plugins that remove cells.
  std::vector<const Requests *> removers() const;

  /// See Moves::mesh.
  std::optional<unsigned> mesh_motion() const;

  Scope scope;
  LabelNames labels;

  bool uses_laplacians = false, uses_regularization = false, uses_homotopy = false,
       uses_previous_values = false;
  std::set<std::string> regularizing_entries; ///< Their paths; see Setup::use_regularization.
  unsigned n_predictions = 0, n_answers = 0, n_cuts = 0, n_facings = 0;
  std::vector<std::string> shown_quantities;

  /// While the model is read: reads the materials unless that is done. Returns whether they are
  /// right.
  std::function<bool()> read_materials;

  /// Entries that have the name of an optional law, and are none. Each is an error, unless
  /// something else reads it as a property.
  std::vector<std::pair<std::string, InputError>> namesakes_of_laws;

  std::map<std::string, std::shared_ptr<void>> shared_objects; ///< See Setup::shared.
  std::vector<std::pair<const Requests *, std::function<double(const Coordinates &)>>>
      volume_integrals;

  std::map<unsigned, Property<Scalar>> shares; ///< By field; see Setup::confine.

  std::vector<FieldInfo> fields;
  std::vector<PropertyInfo> properties;

  // Lists, since their items are pointed to.
  std::list<Instance<Physics>> physics;
  std::list<Instance<BoundaryCondition>> conditions;
  std::list<Instance<Experiment>> experiments;
  std::list<Instance<Preconditioner>> preconditioners; ///< Each is named after its field.
  std::list<Result> results;
  std::list<WeightedIndicator> indicators;
  std::list<Material> materials;
  std::list<PropertySource> property_sources;
  std::list<Requests> material_requests;
  std::list<OutputQuantity> output_quantities;
  std::list<PointExpression> expressions;
  std::list<DomainSelection> selections;
  std::list<ResultExpression> formulas;
};

} // namespace convecta::internal
