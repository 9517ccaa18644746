// The plugin kind for what is done to a material with no mesh.
#pragma once

#include <convecta/setup.h>

#include <map>

namespace convecta {

namespace internal {
class SpecimenHistory;
}

/// A point of one material, whose fields the experiment sets. They start as zero.
class Specimen {
public:
  explicit Specimen(internal::PointData &data);

  template <class Kind>
  void set(Field<Kind> field, const Kind &value, const Gradient<Kind> &gradient = {}) {
    data.fields[field].value = data.fields[field].previous = value;
    data.fields[field].gradient = gradient;
    ++data.stamp;
  }

  Point point() const { return Point(data); }

  /// A component of a field of the case's Physics; see Experiment::uses_physics. It has no
  /// gradient, so its equation is  f0 = 0.
  struct Variable {
    std::string name;
    unsigned field;
    std::optional<double> initial_value;
    bool is_shown;
  };

  const std::vector<Variable> &variables() const { return all_variables; }

  /// Makes this the end of a step of backward Euler, with one number for each variable. An infinite
  /// step has no rates.
  void set_variables(const Real *now, const double *before, double time, double step);

  /// Has the experiment add its own terms, and then the physics plugins. It lasts until the next
  /// call.
  Residual &terms(const std::function<void(Residual &)> &add_own);

  /// The f0 of a variable in those terms.
  const Real &imbalance(std::size_t variable) const;

  /// The first property that has left its range, which is an error at the end. An experiment may
  /// take that back if it was only trying a state.
  std::string &complaint();

private:
  internal::PointData &data;
  std::vector<Variable> all_variables;
  std::shared_ptr<internal::SpecimenHistory> history;
};

/// A table, whose first columns are what the experiment varies, and whose others are what it finds.
struct Curve {
  std::string name;
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows = {};
  unsigned n_inputs = 1;
  /// By column. Measurements whose headings have other units are converted to these.
  std::map<std::string, std::string> units = {};
  /// The column to plot the others against, if not the last input.
  std::string abscissa = {};
  /// Then a fit takes differences, and not ratios.
  bool may_change_sign = false;
  /// For measurements: where they stand in their file.
  std::string source = {};
};

/// `convecta NAME case.prm` runs the experiment of that name. Its entries stand in a section of
/// that name, and its unknowns are the fields that the material may read.
class Experiment : public Plugin {
public:
  static constexpr const char *kind = "experiment";
  using Input = Setup;

  virtual std::vector<Curve> run(Specimen &specimen) const = 0;

  /// Whether the case's Physics act on the specimen too. Left out are those that solve for one of
  /// the experiment's own unknowns, those whose fields only a mesh determines, and those that it
  /// stands in for.
  virtual bool uses_physics() const { return false; }
  virtual bool stands_in_for(const Plugin & /*physics*/) const { return false; }

  // For `convecta fit`

  /// The curves that it can repeat, with no rows.
  virtual std::vector<Curve> repeatable() const { return {}; }

  /// Completes a row of one of those, from its inputs.
  virtual std::vector<double> repeat(Specimen & /*specimen*/, const Curve & /*curve*/,
                                     std::vector<double> inputs) const {
    return inputs;
  }

  /// The same for all rows at once, where they are moments of one test.
  virtual Curve repeat_rows(Specimen &specimen, Curve curve) const;

  /// What instruments call the columns, by column. Of two headings the earlier in its list counts.
  virtual std::map<std::string, std::vector<std::string>> other_headings() const { return {}; }

  /// One block of a file of measurements, converted to the curves' units. NaN stands for a gap.
  struct MeasuredBlock {
    std::string source, title;
    std::map<std::string, std::vector<double>> columns;
    std::map<std::string, std::string> headings; ///< By column, without their units.
  };

  /// The curves that the blocks of a file hold, with NaN for what was not measured. `test` is the
  /// name of a curve if the user gives one. By default a block is the curve with the most inputs
  /// that it has, and is passed over if it fits none.
  virtual std::vector<Curve> recognize_curves(const std::vector<MeasuredBlock> &blocks,
                                              const std::string &test) const;

  /// What follows from the measurements before any constant is fitted.
  struct DataReduction {
    std::vector<Curve> tables;
    std::vector<std::string> remarks, warnings;
    std::map<std::string, std::string> material_entries; ///< By their path within the material.
  };

  /// It may change the measurements too.
  virtual DataReduction reduce_data(Specimen & /*specimen*/, std::vector<Curve> & /*data*/) const {
    return {};
  }
};

} // namespace convecta
