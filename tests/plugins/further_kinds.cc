// One plugin of each kind that the built-in modules have, on the public headers alone.
#include <convecta/advanced/advection_scheme.h>
#include <convecta/advanced/analysis.h>
#include <convecta/advanced/curved_surface.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/mesh_reader.h>
#include <convecta/advanced/output_format.h>
#include <convecta/advanced/preconditioner.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>
#include <convecta/boundary_condition.h>
#include <convecta/physics.h>

#include <sstream>

namespace convecta {
namespace {

/// The word "strip", and then the places along x at which a strip is cut into cells.
class StripReader : public MeshReader {
public:
  explicit StripReader(Parameters &in)
      : height(in.number("Height", "m", "Along y.", 1, positive)) {}

  bool recognizes(const MeshFile &file) const override { return file.bytes.rfind("strip", 0) == 0; }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    mesh.format = "Strip";
    std::istringstream in(file.bytes.substr(file.bytes.find(' ')));
    for (double x = 0; in >> x;)
      mesh.nodes.insert(mesh.nodes.end(), {{x, 0, 0}, {x, height, 0}});
    const unsigned n = mesh.nodes.size();
    if (n < 4)
      mesh.refuse("A strip needs two cuts.");
    for (unsigned i = 0; i + 2 < n; i += 2)
      mesh.add_element(Shape::quadrilateral, i / 2, {i, i + 2, i + 3, i + 1});
    mesh.node_sets = {{"left", {}, {0, 1}}, {"right", {}, {n - 2, n - 1}}};
  }

private:
  double height;
};

CONVECTA_PLUGIN(StripReader, "strip", "A row of cells.");

/// y = 1 + x (1 - x) / 4
class Parabola : public CurvedSurface {
public:
  explicit Parabola(Setup & /*setup*/) {}

  Coordinates nearest_point(const Coordinates &point) const override {
    double x = point[0];
    for (unsigned step = 0; step < 50; ++step)
      x = point[0] + (point[1] - height(x)) * (1 - 2 * x) / 4;
    return Coordinates({x, height(x), 0});
  }

  double radius() const override { return 2; }

private:
  static double height(double x) { return 1 + x * (1 - x) / 4; }
};

CONVECTA_PLUGIN(Parabola, "parabola", "A bulge on the unit square.");

/// A file for each rank and frame, with x and the first column at each point.
class PointList : public OutputFormat {
public:
  explicit PointList(Parameters &in) : stem(in.text("Stem", "Of the files' names.")) {}

  void write(OutputFields &fields, const std::filesystem::path &folder,
             const std::vector<double> &times) const override {
    ranks::together([&] {
      write_text_file(folder / (stem + formatted("-%zu-%u.csv", times.size() - 1, ranks::mine())),
                      [&](std::ostream &out) { write_points(fields, out); });
    });
  }

private:
  static void write_points(OutputFields &fields, std::ostream &out) {
    out << "x," << fields.arrays().at(0).name << "\n";
    for (std::size_t cell = 0; cell < fields.n_cells(); ++cell) {
      const OutputFields::Patch patch = fields.patch(cell);
      for (std::size_t q = 0; q < patch.places.size(); ++q)
        out << exact_text(patch.places[q][0]) << "," << exact_text(patch.values[q][0]) << "\n";
    }
  }

  std::string stem;
};

CONVECTA_PLUGIN(PointList, "point list", "Plain tables.");

/// A result at another value of a constant, after one Newton step with the factors of the solution.
class WhatIf : public Analysis {
public:
  explicit WhatIf(Parameters &in)
      : result(in.text("Result", "The one to find.")),
        constant(in.text("Constant", "The one to vary.")),
        value(in.number("Value", "", "Its other value.")) {}

  void check(SteadyProblem &problem) override { result = problem.result_name(result, "Result"); }

  void conclude(SteadyProblem &problem) override {
    const std::unique_ptr<JacobianFactors> factors = problem.new_factors();
    factors->renew(problem.equations(), problem.solution());
    const std::unique_ptr<Equations> other = problem.equations_with(constant, value);
    Unknowns x = other->adopt(problem.solution());
    const Unknowns step = factors->correction(other->residual(x));
    std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus());
    const std::string found = formatted("%.9g", other->result(result, x));
    problem.log("It would be " + found);
    problem.report_table("What if", {result}, {{found}});
  }

private:
  std::string result, constant;
  double value;
};

CONVECTA_PLUGIN(WhatIf, "what if", "A linear forecast.");

/// It moves nothing, and only scales the state.
class Fading : public AdvectionScheme {
public:
  explicit Fading(Parameters &in) : factor(in.number("Factor", "", "For each step.")) {}

  std::vector<double> advect(const CarriedState &state, CarriedState::Values &x) const override {
    CarriedState::Values means = x;
    state.flatten(means);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] += (factor - 1) * (x[i] - means[i]);
    return std::vector<double>(state.n_components);
  }

private:
  double factor;
};

CONVECTA_PLUGIN(Fading, "fading", "Levels each cell.");

class AlwaysLu : public DefaultPreconditioner {
public:
  explicit AlwaysLu(Parameters & /*in*/) {}

  std::string choose(const FieldBlock & /*block*/) const override { return "lu"; }
};

CONVECTA_PLUGIN(AlwaysLu, "automatic", "Exact factors for each field.");

/// -div grad c = 0, with a unit flux into the faces that have a tag.
class Dye : public Physics {
public:
  explicit Dye(Setup &setup) : c(setup.unknown<Scalar>("dye", "")) {
    setup.tag_field(c, "absorbed");
    setup.use_faces();
  }

  void cell(const Point &at, Residual &r) const override { r.gradient(c) += at.gradient(c); }

  void boundary_face(const Point &at, Residual &r) const override {
    r.value(c) -= at.has_tag("leaky") ? 1 : 0;
  }

private:
  Field<Scalar> c;
};

CONVECTA_PLUGIN(Dye, "dye", "Diffuses.");

class Leak : public BoundaryCondition {
public:
  explicit Leak(BoundarySetup &setup) { setup.tag_faces("leaky"); }
};

CONVECTA_PLUGIN(Leak, "leak", "Only tags its faces.");

/// A unit flux, by the release's two calls that choose faces.
class Joint : public BoundaryCondition {
public:
  explicit Joint(BoundarySetup &setup) : c(setup.target<Scalar>("dye")) {
    setup.target<Scalar>("temperature");
    setup.join_regions();
    setup.act_within("Within", "It matters only with a nonlocal operator.");
  }

  void face(const Point &at, Residual &r) const override { r.value(c) -= at.has(c) ? 1 : 0; }

private:
  Field<Scalar> c;
};

CONVECTA_PLUGIN(Joint, "joint", "Feeds the dye where it meets the temperature.");

class Absorber : public BoundaryCondition {
public:
  explicit Absorber(BoundarySetup &setup) : fields(setup.target_tagged("absorbed")) {
    const auto is_within = setup.optional_regions("Around", "Where it ends toward others.");
    setup.choose_faces([is_within](const FaceSides &face) {
      return is_within(face.own) && face.other && !is_within(*face.other);
    });
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    for (const Field<Scalar> field : fields)
      prescribed.value(field, 0);
  }

private:
  std::vector<Field<Scalar>> fields;
};

CONVECTA_PLUGIN(Absorber, "absorber", "Holds the tagged fields at zero between two regions.");

} // namespace
} // namespace convecta
