// The values of expressions at given places.
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class PointValue : public Postprocessor {
public:
  explicit PointValue(PostprocessorSetup &setup)
      : f(setup.coefficient("Expression", "", "In place, fields and properties.")),
        place(setup.coordinates("Point", "m", "Where it is taken.")), domain(setup.volume()) {}

  Real evaluate(Solution &solution) const override {
    const std::vector<Real> values = solution.at(domain, place, {f});
    if (values.empty() && solution.was_inside(domain, place))
      return NAN;
    if (values.empty())
      solution.reject("Point", "This lies outside the cells on which the expression exists.");
    return values[0];
  }

private:
  Coefficient<Scalar> f;
  Coordinates place;
  Domain domain;
};

CONVECTA_PLUGIN(PointValue, "point value",
                "An expression at a point, averaged over the cells that meet there.");

class Line : public Postprocessor {
public:
  explicit Line(PostprocessorSetup &setup)
      : start(setup.coordinates("Start", "m", "The first point.")),
        end(setup.coordinates("End", "m", "The last point.")),
        n_points(setup.integer("Points", "How many, evenly spaced.", 101, between(2, 1e6))),
        domain(setup.volume()) {
    for (const Coefficient<Scalar> &f :
         setup.coefficients("Expressions", "", "One for each column."))
      quantities.emplace_back(f);
    std::vector<std::string> columns = {"distance", "x", "y", "z"};
    for (const std::string &text : setup.list("Expressions", ""))
      columns.push_back(text);
    setup.yield_table(columns);
  }

  Real evaluate(Solution &solution) const override {
    bool meets_mesh = false;
    for (int i = 0; i < n_points; ++i) {
      const double share = i / (n_points - 1.0);
      const Coordinates place = (1 - share) * start + share * end;
      std::vector<double> row = {(place - start).norm(), place[0], place[1], place[2]};
      const std::size_t width = row.size() + quantities.size();
      for (const Real &value : solution.at(domain, place, quantities))
        row.push_back(value.value());
      meets_mesh = meets_mesh || row.size() == width || solution.was_inside(domain, place);
      row.resize(width, NAN);
      solution.add_row(row);
    }
    if (!meets_mesh)
      solution.reject("Start",
                      "No point of the line lies in a cell on which the expressions exist.");
    return 0;
  }

private:
  Coordinates start, end;
  int n_points;
  Domain domain;
  std::vector<Solution::Quantity> quantities;
};

CONVECTA_PLUGIN(
    Line, "line",
    "Expressions along a line, in a CSV file of the instance's name; nan outside the mesh.");

} // namespace
} // namespace convecta
