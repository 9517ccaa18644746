// The Eulerian step of split ALE, after van Haaren et al.: the polynomials of a state are shifted
// by s, the path of the material relative to the mesh, and projected back on each element.
//
// With g = s . grad q, and [ ] for the upwind side less the own one, a test function v gets
//   - int (g - s . grad g / 2) v  +  int over the inflow faces of
//   |s . n| ( ([q] - [g] / 2) v + ([q] / 2 - [g] / 6) s . grad v ).
// The first part shifts the element's own polynomial. The second is the integral over the strip
// that a face sweeps, in which the neighbour's takes its place. A uniform state stays so, and where
// div s = 0 the total changes only by what crosses the boundary.
#include <convecta/advanced/advection_scheme.h>
#include <convecta/advanced/errors.h>
#include <convecta/advanced/ranks.h>

#include <cmath>

namespace convecta {
namespace {

/// The share of a cell that may leave it in one shift, at degree 1.
constexpr double greatest_courant_number = 0.3;
constexpr double most_shifts = 1e5;

unsigned count_shifts(const CarriedState &state) {
  double wanted = 1;
  for (const CarriedState::Cell &cell : state.cells)
    if (!cell.unknowns.empty())
      wanted = std::max(wanted, cell.outflow / cell.volume * std::pow((cell.degree + 1) / 2.0, 2) /
                                    greatest_courant_number);
  const double n_shifts = std::ceil(ranks::max(wanted));
  if (n_shifts > most_shifts)
    throw RunError("The material crosses too many cells in one step. Shorten Time/Step.");
  return static_cast<unsigned>(n_shifts);
}

/// One shift, by a share of the path.
class Shift {
public:
  using Values = CarriedState::Values;

  Shift(const CarriedState &state, Values &x, double share)
      : state(state), share(share), x(x), g(x.size()), change(x.size()), means(x) {}

  void apply(std::vector<double> &left) {
    add_slopes(x, share, g);
    state.project(g);
    state.flatten(means);
    add_slopes(g, share / 2, change);
    for (unsigned c = 0; c < state.n_components; ++c) {
      for (const CarriedState::Crossing &at : state.between)
        add_strip(at, c, outside(at, x, c), outside(at, g, c));
      for (const CarriedState::Crossing &at : state.boundary) {
        // Where material enters with no given value, it has the cell's mean.
        const double crossing = at.flux < 0 ? at.given.value_or(inside(at, means, c))
                                            : inside(at, x, c) - inside(at, g, c) / 2;
        left[c] += share * at.flux * crossing;
        if (at.flux < 0)
          add_strip(at, c, crossing, 0);
      }
    }
    state.project(change);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] += change[i] - g[i];
  }

private:
  static double product(const CarriedState::Cell &cell, const double *row, const Values &q,
                        unsigned c) {
    double sum = 0;
    for (const unsigned first : cell.unknowns)
      sum += *row++ * q[first + c];
    return sum;
  }

  double inside(const CarriedState::Crossing &at, const Values &q, unsigned c) const {
    return product(state.cells[at.cell], at.shapes.data(), q, c);
  }

  static double outside(const CarriedState::Crossing &at, const Values &q, unsigned c) {
    double sum = 0;
    for (const auto &[first, shape] : at.outside)
      sum += shape * q[first + c];
    return sum;
  }

  /// Adds the integrals of  v s . grad q,  times a factor.
  void add_slopes(const Values &q, double factor, Values &integrals) const {
    for (const CarriedState::Cell &cell : state.cells)
      for (unsigned c = 0; c < state.n_components; ++c)
        for (std::size_t i = 0, n = cell.unknowns.size(); i < n; ++i)
          integrals[cell.unknowns[i] + c] += factor * product(cell, &cell.slopes[i * n], q, c);
  }

  void add_strip(const CarriedState::Crossing &at, unsigned c, double outer_q, double outer_g) {
    const double jump = outer_q - inside(at, x, c), bend = outer_g - inside(at, g, c);
    for (std::size_t i = 0; i < at.shapes.size(); ++i)
      change[state.cells[at.cell].unknowns[i] + c] -=
          share * at.flux *
          ((jump - bend / 2) * at.shapes[i] + (jump / 2 - bend / 6) * share * at.slopes[i]);
  }

  const CarriedState &state;
  double share;
  Values &x;
  Values g, change, means;
};

class VanHaaren : public AdvectionScheme {
public:
  explicit VanHaaren(Parameters &in)
      : is_limited(
            in.flag("Limiter", "Keeps each cell between the means of those around it.", false)) {}

  std::vector<double> advect(const CarriedState &state, CarriedState::Values &x) const final {
    const unsigned n_shifts = count_shifts(state);
    std::vector<double> left(state.n_components);
    restrain(state, x);
    for (unsigned k = 0; k < n_shifts; ++k) {
      Shift(state, x, 1.0 / n_shifts).apply(left);
      restrain(state, x);
    }
    return left;
  }

private:
  virtual void restrain(const CarriedState &state, CarriedState::Values &x) const {
    if (is_limited)
      state.limit(x);
  }

  bool is_limited;
};

CONVECTA_PLUGIN(VanHaaren, "van haaren", "Keeps the mean and the first moments of each cell.");

class UpwindScheme : public VanHaaren {
public:
  using VanHaaren::VanHaaren;

private:
  void restrain(const CarriedState &state, CarriedState::Values &x) const override {
    state.flatten(x);
  }
};

CONVECTA_PLUGIN(UpwindScheme, "upwind", "Keeps only the mean of each cell.");

} // namespace
} // namespace convecta
