// The discrete equations F(x) = 0 of a PluginSet on a Discretization.
#pragma once

#include "assembly/cell_assembler.h"
#include "assembly/facing_terms.h"
#include "assembly/nonlocal_terms.h"
#include "assembly/rims.h"
#include "assembly/sparse_matrix.h"
#include "fe/boundary_values.h"

namespace convecta::internal {

/// The equation of a constrained unknown is added to those of its masters. Its own row and column
/// are zero. All members are collective, except those for one cell or face.
class System {
public:
  enum class Method { newton, picard };

  struct Linearization {
    /// F(x) + J g, where the change g gives x its boundary values.
    Values residual;

    /// |J| |x + g| over the constrained columns: how strongly the boundary drives each equation.
    Values boundary_drive = {};

    /// For each field, this rank's part of the sums of |J| over its columns.
    std::vector<Values> row_sums = {};

    /// Whether a plugin has asked for its prediction, so that J may not be exact.
    bool uses_predictions = false;
  };

  System(const Discretization &discretization, std::unique_ptr<const PluginSet> plugins);

  /// Makes these the equations of a time step that ends at `time`.
  void set_time(double time, RateFormula formula);

  /// Gives a steady case rates, or takes them away.
  void set_rate(RateFormula formula);
  const RateFormula &rate_formula() const { return rate; }
  double time() const { return present_time; }

  /// Adds to the equation of each field its rate times a weight. No weights take that away.
  void set_damping(const std::vector<double> &weights);

  /// Makes the plugins add their terms with rates, even where a steady case needs none.
  void set_transient(bool is_transient) { scratches.set(&PointData::transient, is_transient); }

  /// Keeps the rates of a state to which this change is added.
  void shift_past(const Values &change);

  double rate_factor() const { return rate.factor; }

  /// Sets each field's Point::typical_slope from its range. A uniform field gets none, since it is
  /// taken for a first guess. If the state `is_final`, it is truly uniform, and gets a tiny one.
  void set_ranges(const std::vector<double> &ranges, bool is_final);

  void set_regularization_factor(double regularization_factor) {
    scratches.set(&PointData::regularization_factor, regularization_factor);
  }

  void set_homotopy_parameter(double homotopy_parameter);

  /// Brings up to date what follows a moving mesh with no derivative: the boundary values and their
  /// normals, the Laplacians, and the areas and nonlocal operators of the conditions.
  void follow_mesh(const Values &x);

  /// With `replayed`, each call of Point::predict returns the value stored there, and not its
  /// argument.
  Values residual(const Values &x, Predictions *replayed = nullptr) const;

  /// Without predictions the Newton Jacobian is exact.
  Linearization linearize(const Values &x, Method method, SparseMatrix &jacobian,
                          Predictions *predictions) const;

  /// Lets the plugins record where a step from x takes them.
  void predict(const Values &x, const Values &step, Predictions &predictions) const;

  Values initial_state() const;

  /// Gives other scratches the time of these equations and no fields, as boundary values need.
  void blindfold(const PointScratches &blind) const;

  /// Assembles each cell in turn, with the terms on its faces, and calls `take`.
  void for_each_cell(CellAssembler &assembler, const Values &x, bool with_jacobian,
                     Predictions *predictions, const std::function<void()> &take) const;

  /// Before points are visited with cell_values(): finds what they see from afar at this state.
  void look_afar(const Values &x) const;

  CellValues cell_values() const;
  CellAssembler cell_assembler() const;

  /// Adds the terms of all conditions on a face to the cell that the assembler has begun.
  void add_face_terms(CellAssembler &assembler, unsigned face,
                      PredictedValues *predictions = nullptr) const;

  void all_face_terms(unsigned face, const Point &at, PointScratch &scratch) const;

  /// Calls one plugin at a point of its faces.
  void face_terms(const Instance<BoundaryCondition> &condition, const Point &at,
                  PointScratch &scratch) const;

  void face_terms(const Instance<Physics> &instance, unsigned face, const Point &at,
                  PointScratch &scratch) const;

  const Discretization &discretization;
  const std::unique_ptr<const PluginSet> plugins;
  const PointScratches scratches;
  Placement placement;
  Mortar mortar;
  std::vector<Prescription> prescriptions;
  Constraints constraints;

  /// For each face.
  std::vector<std::vector<const Instance<BoundaryCondition> *>> conditions;
  std::vector<std::vector<const Instance<Physics> *>> bounded_physics;

  std::vector<double> typical;

  /// These unknowns keep their values, whatever the conditions say, until follow_mesh() or
  /// set_time() finds the list empty.
  std::map<unsigned, double> held;

  /// Newton's method takes this off the residual, so that a sudden load can be put on by degrees.
  /// It is empty otherwise.
  Values relief;

  void relieve(Values &residual) const {
    std::transform(residual.begin(), residual.begin() + static_cast<std::ptrdiff_t>(relief.size()),
                   relief.begin(), residual.begin(), std::minus());
  }

  /// The integral of each point state that has left the mesh, by the name of the component.
  std::map<std::string, double> carried_out;

  /// for_each_cell() brings their answers up to date. The Jacobians leave out what goes through
  /// them.
  mutable NonlocalTerms nonlocal_terms;
  mutable FacingSurfaces facing_surfaces;
  ConcentratedPlaces concentrated_places;

private:
  void apply_conditions();
  void measure();
  Couplings couplings_of_a_cell(const Values &x) const;

  double present_time, present_homotopy_parameter = 1;
  RateFormula rate;
  std::map<const Instance<BoundaryCondition> *, double> areas;
  Rims rims;
  mutable std::optional<FacingTerms> linearized_facings; ///< They are their own prediction.
};

} // namespace convecta::internal
