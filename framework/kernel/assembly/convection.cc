#include "assembly/convection.h"

#include "fe/local_polynomials.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// The share of a cell that may leave it in one shift, at degree 1.
constexpr double greatest_courant_number = 0.3;
constexpr double most_shifts = 1e5;

/// Takes down the value that a condition gives to a scalar.
class Inflow : public Prescribed {
public:
  explicit Inflow(unsigned field) : field(field) {}
  void value(Field<Scalar> f, const Real &value) override {
    given = f.index == field ? value.value() : given;
  }
  void component(Field<Vector> /*f*/, unsigned /*index*/, const Real & /*value*/) override {}
  void tangential(Field<Vector> /*f*/) override {}
  void normal(Field<Vector> /*f*/) override {}
  void typical(Field<Scalar> /*f*/, const Real & /*value*/) override {}

  unsigned field;
  std::optional<double> given;
};

class Convection {
public:
  Convection(const System &system, const Values &x, unsigned field, double step)
      : system(system), mesh(system.discretization.mesh),
        space(system.discretization.spaces[field]), field(field),
        advection(system.plugins->fields[field].advection.value()), step(step), state(x),
        values(system.cell_values()), polynomials(Placement(system.discretization, x), field),
        slopes(mesh.cells.size()), outflows(mesh.cells.size()), volumes(mesh.cells.size()) {
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
        if (space.lives_on(cell))
          add_cell(cell);
      for (unsigned face = 0; face < mesh.faces.size(); ++face)
        add_boundary(face);
    });
  }

  /// Returns what has left, for each component.
  std::vector<double> apply(Values &x) const {
    double wanted = 1;
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      if (space.lives_on(cell))
        wanted = std::max(wanted, outflows[cell] / volumes[cell] *
                                      std::pow((space.degrees[cell] + 1) / 2.0, 2) /
                                      greatest_courant_number);
    const double n_shifts = std::ceil(ranks::max(wanted));
    if (n_shifts > most_shifts)
      throw RunError("The material crosses too many cells in one step. Shorten Time/Step.");
    std::vector<double> left(space.n_components);
    restrain(x);
    for (unsigned k = 0; k < n_shifts; ++k) {
      shift(x, 1 / n_shifts, left);
      restrain(x);
    }
    return ranks::sum(left);
  }

private:
  /// A rule's points on a cell. The shapes and their derivatives along s have a row for each.
  struct Samples {
    std::vector<double> shapes, slopes, weights, fluxes;
    std::vector<std::optional<double>> given;
  };

  /// A point of a face. Where material enters with no neighbour and no given value, it has the
  /// cell's mean.
  struct Crossing {
    unsigned cell;
    double flux; ///< Outward.
    std::vector<double> shapes, slopes;
    Combination outside;
    std::optional<double> given;
  };

  Samples sample(unsigned cell, const Rule &rule,
                 const std::vector<const Instance<BoundaryCondition> *> &conditions = {}) {
    const std::size_t n = polynomials.unknowns[cell].size();
    Samples result = {
        polynomials.shapes(cell, rule, 0), std::vector<double>(rule.size() * n), {}, {}, {}};
    std::array<std::vector<double>, 3> derivatives;
    for (unsigned a = 0; a < mesh.dim; ++a)
      derivatives[a] = polynomials.shapes(cell, rule, 1 + a);
    values.reinit(cell, rule, state);
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const Point at = values.at(q);
      const Vector path = step * (at.value(Field<Vector>{advection.carrier}) - at.mesh_velocity());
      const Vector unmoved = values.scratch().motion ? values.motion.inverse * path : path;
      for (unsigned a = 0; a < mesh.dim; ++a) {
        double along = 0;
        for (unsigned j = 0; j < mesh.dim; ++j)
          along += values.points()[q].inverse[a][j] * unmoved[j].value();
        for (std::size_t i = q * n; i < (q + 1) * n; ++i)
          result.slopes[i] += along * derivatives[a][i];
      }
      result.weights.push_back(values.weight(q).value());
      result.fluxes.push_back(result.weights.back() * (path * at.normal()).value());
      outflows[cell] += std::max(result.fluxes.back(), 0.0);
      Inflow inflow(field);
      for (const Instance<BoundaryCondition> *condition : conditions)
        condition->plugin->prescribe(at, inflow);
      result.given.push_back(inflow.given);
    }
    return result;
  }

  Crossing crossing(unsigned cell, const Samples &samples, std::size_t q) const {
    const std::size_t n = polynomials.unknowns[cell].size();
    const double *shapes = &samples.shapes[q * n], *slopes = &samples.slopes[q * n];
    return {cell, samples.fluxes[q], {shapes, shapes + n}, {slopes, slopes + n},
            {},   samples.given[q]};
  }

  void add_cell(unsigned cell) {
    const std::size_t n = polynomials.unknowns[cell].size();
    const Samples inside = sample(cell, mesh.rules.gauss(mesh.cells[cell].degree + 1));
    slopes[cell].resize(n * n);
    for (std::size_t q = 0; q < inside.weights.size(); ++q) {
      volumes[cell] += inside.weights[q];
      for (std::size_t k = 0; k < n * n; ++k)
        slopes[cell][k] +=
            inside.weights[q] * inside.shapes[q * n + k / n] * inside.slopes[q * n + k % n];
    }
    for (const FaceNeighbour &face_neighbour : system.discretization.face_neighbours[cell])
      for (const Trace &trace : face_neighbour.traces)
        if (trace.field == field)
          add_face_neighbour(cell, *face_neighbour.rule, trace);
  }

  void add_face_neighbour(unsigned cell, const Rule &rule, const Trace &trace) {
    const Samples samples = sample(cell, rule);
    const unsigned *nodes = &space.outside_nodes[trace.first_node];
    const std::vector<unsigned> &own = polynomials.unknowns[cell];
    const bool is_within_element =
        mesh.has_native_simplices && std::count(own.begin(), own.end(), nodes[0]) > 0;
    for (std::size_t q = 0; q < rule.size() && !is_within_element; ++q) {
      if (samples.fluxes[q] >= 0)
        continue;
      Crossing &entry = between.emplace_back(crossing(cell, samples, q));
      for (std::size_t j = 0; j < trace.n_nodes; ++j)
        entry.outside.push_back({nodes[j], trace.shapes[q * trace.n_nodes + j]});
    }
  }

  void add_boundary(unsigned index) {
    const Face &face = mesh.faces[index];
    if (!space.lives_on(face.cell) || face.is_periodic ||
        (face.other_zone && system.scratches[*face.other_zone].zone.has_field[field] != 0))
      return;
    const Samples samples =
        sample(face.cell, mesh.rules.gauss(mesh.cells[face.cell].degree + 1, face.number),
               system.conditions[index]);
    for (std::size_t q = 0; q < samples.fluxes.size(); ++q)
      boundary.push_back(crossing(face.cell, samples, q));
  }

  /// Adds the integrals of  v s . grad q,  times a factor.
  void add_slopes(const Values &q, double factor, Values &integrals) const {
    for (unsigned cell = 0; cell < slopes.size(); ++cell) {
      const std::vector<unsigned> &own = polynomials.unknowns[cell];
      for (unsigned c = 0; c < space.n_components; ++c)
        for (std::size_t i = 0; i < own.size(); ++i)
          integrals[own[i] + c] += factor * inside(cell, &slopes[cell][i * own.size()], q, c);
    }
  }

  double inside(unsigned cell, const double *row, const Values &q, unsigned c) const {
    double sum = 0;
    for (const unsigned first : polynomials.unknowns[cell])
      sum += *row++ * q[first + c];
    return sum;
  }

  void shift(Values &x, double share, std::vector<double> &left) const {
    Values g(x.size()), change(x.size()), means = x;
    add_slopes(x, share, g);
    polynomials.project(g);
    polynomials.flatten(means);
    add_slopes(g, share / 2, change);

    const auto add_strip = [&](const Crossing &at, unsigned c, double outer_q, double outer_g) {
      const double jump = outer_q - inside(at.cell, at.shapes.data(), x, c);
      const double bend = outer_g - inside(at.cell, at.shapes.data(), g, c);
      for (std::size_t i = 0; i < at.shapes.size(); ++i)
        change[polynomials.unknowns[at.cell][i] + c] -=
            share * at.flux *
            ((jump - bend / 2) * at.shapes[i] + (jump / 2 - bend / 6) * share * at.slopes[i]);
    };
    for (unsigned c = 0; c < space.n_components; ++c) {
      for (const Crossing &at : between) {
        double outer_q = 0, outer_g = 0;
        for (const Term &term : at.outside) {
          outer_q += term.weight * x[term.master + c];
          outer_g += term.weight * g[term.master + c];
        }
        add_strip(at, c, outer_q, outer_g);
      }
      for (const Crossing &at : boundary) {
        const double *shapes = at.shapes.data();
        const double crossing =
            at.flux < 0 ? at.given.value_or(inside(at.cell, shapes, means, c))
                        : inside(at.cell, shapes, x, c) - inside(at.cell, shapes, g, c) / 2;
        left[c] += share * at.flux * crossing;
        if (at.flux < 0)
          add_strip(at, c, crossing, 0);
      }
    }
    polynomials.project(change);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] += change[i] - g[i];
  }

  void restrain(Values &x) const {
    if (advection.scheme == StateAdvection::Scheme::upwind)
      polynomials.flatten(x);
    else if (advection.scheme == StateAdvection::Scheme::limited_moments)
      polynomials.limit(x);
  }

  const System &system;
  const LocalMesh &mesh;
  const Space &space;
  unsigned field;
  StateAdvection advection;
  double step;
  const Values &state;
  CellValues values;
  LocalPolynomials polynomials;
  std::vector<std::vector<double>> slopes; ///< For each cell, the matrix of  v s . grad q.
  std::vector<double> outflows, volumes;
  std::vector<Crossing> between, boundary;
};

} // namespace

Values convect_states(System &system, double step, const Values &x) {
  const PluginSet &plugins = *system.plugins;
  const Layout &layout = system.discretization.layout();
  Values result;
  for (unsigned f = 0; f < plugins.fields.size(); ++f) {
    if (!plugins.fields[f].advection)
      continue;
    result = result.empty() ? x : result;
    result.resize(layout.n_shared());
    const std::vector<double> left = Convection(system, x, f, step).apply(result);
    result.resize(layout.size());
    layout.update_ghosts(result);
    for (unsigned c = 0; c < left.size(); ++c)
      system.findings.carried_out[component_name(plugins, plugins.components(f)[c])] += left[c];
  }
  std::transform(result.begin(), result.end(), x.begin(), result.begin(), std::minus());
  return result;
}

} // namespace convecta::internal
