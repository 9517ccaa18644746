// The residual and the Jacobian of one cell.
//
// Plugins are differentiated with respect to the inputs of a point, and never the unknowns of the
// cell. With N the values and gradients of the shape functions and D that point Jacobian, the
// block of two slots is  sum over points of  N' D N,  in which the parts of D that vanish on the
// whole cell are skipped.
#pragma once

#include "assembly/cell_values.h"
#include "assembly/concentrated_terms.h"
#include "assembly/predictions.h"
#include "assembly/sparse_matrix.h"
#include "assembly/upwinding.h"

namespace convecta::internal {

class CellAssembler {
public:
  using Terms = std::function<void(const Point &, PointScratch &)>;

  /// The rows and columns of one slot.
  struct Block {
    Basis basis;
    unsigned size, offset;
    unsigned field, component;
    const unsigned *nodes;

    unsigned unknown(unsigned i) const { return nodes[i] + component; }
  };

  /// Where and how an integral is taken.
  struct Quadrature {
    int face = no_face;
    bool is_reduced = false;
    PredictedValues *predictions = nullptr;
    const FaceNeighbour *face_neighbour = nullptr; ///< In place of the face.
    int side = no_face;         ///< Keeps the integral to the face's edge with this other face.
    bool is_stabilized = false; ///< Whether upwinding and Physics::stabilize follow the terms.
    const Rule *rule = nullptr; ///< In place of Gauss's.
  };

  /// An entry of the Jacobian in a column of another cell.
  struct OuterEntry {
    unsigned position; ///< In the residual.
    unsigned row, column;
    double value;
  };

  /// The weighted derivatives of the outputs by the inputs, at the points of one integral.
  struct Derivatives {
    /// Whether it is other than zero at any point.
    bool is_active(std::size_t output, std::size_t input) const {
      return activity[output * step + inputs->column(input)] != 0;
    }

    /// At the first point. The others follow `step` apart.
    const double *of(std::size_t output, std::size_t input) const {
      return &numbers[output * n_points * step + inputs->column(input)];
    }

    const LiveInputs *inputs = nullptr;
    std::size_t n_points = 0, step = 0;
    PaddedArray numbers;  ///< [output][point][column]
    PaddedArray activity; ///< [output][column]
  };

  struct PointJacobians {
    unsigned cell;
    const Rule &rule;
    bool is_between_cells;
    const std::vector<Block> &blocks;
    const CellValues &values;
    const Derivatives &derivatives;

    /// Null if no slot is upwinded. Else the derivatives of the f1 of those, with no weight.
    const Upwinding *upwinding;
    const Derivatives &flux_derivatives;
  };

  CellAssembler(const Placement &placement, const PointScratches &scratches,
                const RateFormula &rate, const Answers &answers)
      : couplings(placement.discretization.spaces.size()), discretization(placement.discretization),
        scratches(scratches), values(placement, scratches, rate, answers) {}

  /// Starts a cell, to which at least one integral must then be added.
  void begin(unsigned cell, const Values &x, bool with_jacobian);

  void integrate(const Terms &terms, const Quadrature &quadrature);

  /// Adds the integrals of all physics plugins, but for cuts on the faces whose bits are
  /// `left_out`.
  void integrate_physics(PredictedValues *predictions = nullptr, unsigned left_out = 0);

  /// The Terms of all physics plugins: for the full and the reduced quadrature, and between cells.
  /// The first goes with Quadrature::is_stabilized.
  static void all_physics(const Point &at, PointScratch &scratch);
  static void reduced_physics(const Point &at, PointScratch &scratch);
  static void interior_physics(const Point &at, PointScratch &scratch);

  /// If this is set, it takes the place of the cell's Jacobian.
  std::function<void(const PointJacobians &)> take_point_jacobians;

  /// Added to the Gauss points in each direction, except in a reduced quadrature and between cells.
  unsigned extra_points = 0;

  const ConcentratedPlaces *concentrated_places = nullptr;

  /// The step for which plugins record their predictions.
  const Values *step = nullptr;
  PredictionAccess prediction_access;

  std::vector<Block> blocks;
  std::size_t width = 0; ///< Of the residual and the Jacobian, with the padding of each block.
  PaddedArray residual, jacobian;
  std::vector<OuterEntry> outer_entries;
  Couplings couplings; ///< Those that have occurred on any cell so far.

private:
  Point evaluate_terms(const Terms &terms, std::size_t q);
  void evaluate(const Terms &terms, std::size_t q, std::size_t first_column = 0);
  void prepare_upwinding(const Terms &terms, const Rule &rule);
  void store_flux_derivatives(std::size_t q, std::size_t first_column);
  void contract_jacobian(const Rule &rule);
  void evaluate_points(const Terms &terms, std::size_t first_column);
  template <unsigned dim> void evaluate_points(const Terms &terms, std::size_t first_column);
  LiveInputs &live_inputs_of(const Quadrature &quadrature);
  void differentiate(const Terms &terms, const LiveInputs &inputs);
  bool has_effect(std::size_t column) const;
  void contract_residual(const Rule &rule);
  const PaddedArray &physical_shapes(const Rule &rule, Basis basis);
  void contract_block(const Derivatives &point_jacobians, std::size_t row, std::size_t column,
                      const double *test, const double *trial, bool adds);

  void interpolate_outside();
  void load_outside(std::size_t q);
  void differentiate_outside(const Terms &terms);
  void add_outer_entries(const Block &rows, const Trace &trace, unsigned component,
                         const double *factors);

  /// A slot of which the present contact has a trace.
  struct OutsideInput {
    std::size_t slot;
    const Trace *trace;
    std::vector<double> samples;
  };
  const FaceNeighbour *face_neighbour = nullptr;
  std::vector<OutsideInput> outside;
  std::size_t first_outside_seed = 0;

  const Discretization &discretization;
  const PointScratches &scratches;
  CellValues values;
  unsigned cell = 0;
  const Values *state = nullptr;
  bool with_jacobian = false, is_first_integral = true;

  PaddedArray outputs; ///< [slot][sample]: weighted f0, and f1 in reference directions.
  Derivatives derivatives, flux_derivatives;
  Upwinding upwinding;
  bool is_stabilized = false, is_upwinded = false;
  PaddedArray upwind_tests;
  /// By zone and the kind of integral.
  std::map<std::pair<unsigned, unsigned>, LiveInputs> live_inputs;
  LiveInputs all_inputs;
  PaddedArray products; ///< D N for one block.
  std::array<PaddedArray, Basis::n_kinds> shapes_by_basis;
  std::array<bool, Basis::n_kinds> has_shapes = {};
};

} // namespace convecta::internal
