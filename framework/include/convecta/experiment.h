// The plugin kind for what is done to a material with no mesh.
#pragma once

#include <convecta/setup.h>

namespace convecta {

/// A point of one material, whose fields the experiment sets. They start as zero.
class Specimen {
public:
  explicit Specimen(internal::PointData &data) : data(data) {}

  template <class Kind>
  void set(Field<Kind> field, const Kind &value, const Gradient<Kind> &gradient = {}) {
    data.fields[field].value = value;
    data.fields[field].gradient = gradient;
    ++data.stamp;
  }

  Point point() const { return Point(data); }

private:
  internal::PointData &data;
};

/// A table, of which the first column is what the experiment varies.
struct Curve {
  std::string name;
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows = {};
};

/// `convecta NAME case.prm` runs the experiment of that name. Its entries stand in a section of
/// that name, and its unknowns are the fields that the material may read.
class Experiment : public Plugin {
public:
  static constexpr const char *kind = "experiment";
  using Input = Setup;

  virtual std::vector<Curve> run(Specimen &specimen) const = 0;
};

} // namespace convecta
