// The plugin kind for results.
#pragma once

#include <complex>

#include <convecta/plugin.h>
#include <convecta/setup.h>

namespace convecta {

inline namespace advanced {
class SolutionCells;
}

namespace internal {
struct DomainSelection;
struct ResultExpression;
} // namespace internal

/// A part of the mesh, or of its boundary. The default is the whole mesh.
struct Domain {
  const internal::DomainSelection *extent = nullptr;
};

/// An expression in constants and the results of other postprocessors.
struct Formula {
  const internal::ResultExpression *expression = nullptr;
};

/// A domain is cut down to where the fields live that the plugin or its expressions need.
class PostprocessorSetup : public Setup {
public:
  using Setup::Setup;

  /// The cells of the entry Regions.
  Domain volume();

  /// The faces of the entry Boundaries, seen from the cells of the entry Regions.
  Domain boundary();

  /// boundary() if the user gave Boundaries, and else volume().
  Domain volume_or_boundary();

  Formula formula(Text name, Text help);

  /// This postprocessor writes a table with these columns, in place of a number.
  void yield_table(const std::vector<std::string> &columns);
};

/// A solution, by the questions that can be asked of it. Answers are the same on all ranks.
class Solution {
public:
  using Quantity = std::function<Real(const Point &)>;

  virtual ~Solution() = default;

  virtual Real integral(Domain domain, const Quantity &quantity) = 0;
  virtual Real maximum(Domain domain, const Quantity &quantity) = 0;

  Real mean(Domain domain, const Quantity &quantity) {
    const Quantity one = [](const Point & /*at*/) { return Real(1); };
    const Real total = integral(domain, quantity), size = integral(domain, one);
    if (size != 0)
      return total / size;
    const Real along_axis = line_integral(domain, quantity);
    return along_axis / line_integral(domain, one);
  }

  /// An integral without the weight 2 pi r, which vanishes on the axis of an axisymmetric case.
  virtual Real line_integral(Domain /*domain*/, const Quantity & /*quantity*/) { return NAN; }

  /// Whether the case joins any boundaries.
  virtual bool is_periodic() const { return false; }

  /// Whether a place was in the domain before the mesh moved.
  virtual bool was_inside(Domain /*domain*/, const Coordinates & /*place*/) { return false; }

  /// The values at a place, averaged over the cells that meet there; none outside the domain.
  virtual std::vector<Real> at(Domain domain, const Coordinates &place,
                               const std::vector<Quantity> &quantities) = 0;

  /// The integral of f1 . n over a boundary, where f1 is all that the physics plugins add to
  /// r.gradient(field). It is taken from the residual, so fluxes balance to solver tolerance.
  virtual Real flux(Domain boundary, Field<Scalar> field) = 0;
  virtual Vector flux(Domain boundary, Field<Vector> field) = 0;

  /// The integral of a Setup::point_state that has left through the boundaries since the start.
  virtual double carried_out(Component state) = 0;

  /// What an Analysis or a ContinuationMethod has published under this name; empty if nothing. In a
  /// Goal or under Sensitivities the numbers are NaN, since they have no derivative.
  virtual std::vector<double> finding(const std::string & /*name*/) { return {}; }

  /// Those of the section Stability, the fastest to grow first. Small disturbances go with
  /// exp(lambda t).
  virtual std::complex<double> eigenvalue(unsigned index) {
    const std::vector<double> parts = finding("eigenvalues");
    if (index >= parts.size() / 2)
      reject("Mode", "This needs a section Stability with at least " + std::to_string(index + 1) +
                         " Modes.");
    return {parts[2 * index], parts[2 * index + 1]};
  }

  /// The value of the constant at a fold of an arclength continuation; NaN until that is passed.
  virtual double fold(unsigned index) {
    const std::vector<double> values = finding("folds");
    return index < values.size() ? values[index] : NAN;
  }

  virtual Real value(Formula formula) = 0;

  /// That of another postprocessor, by its name in a formula. Each is evaluated once.
  virtual Real result(const std::string & /*name*/) { return NAN; }

  /// See advanced/solution_cells.h and advanced/deal_ii_view.h. A result that reads these has no
  /// derivative, so it cannot be a goal or have sensitivities.
  virtual SolutionCells &cells() { throw std::logic_error("This Solution has no cells."); }

  /// Numbers that this postprocessor keeps from one row to the next, through changes of the mesh
  /// and restarts. Members cannot do that, since plugins are built anew. It starts empty.
  virtual std::vector<double> &memory() = 0;

  /// The same for numbers that the ranks share out among themselves, under any number of names. A
  /// resumed run hands those of all ranks to the first, one after the other.
  virtual std::vector<double> &local_memory(const std::string & /*name*/) {
    throw std::logic_error("This Solution has no local memory.");
  }

  /// The row of statistics.csv that is being written.
  struct ReportedRow {
    std::string folder;
    unsigned number;
    double time;
    bool has_fields; ///< Whether the fields are written with it.
    bool is_last;    ///< In a steady case each row may be.
    std::function<void(const std::string &topic, const std::string &text)> warn;
  };

  /// For a postprocessor that writes files of its own. It is null when a solution is only tried, as
  /// before a run and within a step.
  virtual const ReportedRow *reported_row() const { return nullptr; }

  /// Adds a row to this postprocessor's table.
  virtual void add_row(const std::vector<double> &row) = 0;

  /// Ends the run with a message that points at an entry of this postprocessor.
  [[noreturn]] virtual void reject(const std::string &entry, const std::string &why) = 0;
};

class Postprocessor : public Plugin {
public:
  static constexpr const char *kind = "postprocessor";
  using Input = PostprocessorSetup;

  /// Runs on all ranks, which must ask the same questions in the same order.
  virtual Real evaluate(Solution &solution) const = 0;
};

} // namespace convecta
