// Creeping Oldroyd-B flow past a confined cylinder in Rheolef, with Taylor-Hood elements and a
// discontinuous upwind stress. Stokes and transport solves alternate, each with one factorization
// for the whole run. With Anderson's acceleration, that is faster than Newton's method.
// Arguments: quadrilateral mesh, degree, Weissenberg number, tolerance.
#include <rheolef.h>

#include <Eigen/Dense>

#include <cmath>
#include <cstdio>
#include <string>

using namespace rheolef;

namespace {

constexpr double solvent = 0.59, polymer = 1 - solvent;
constexpr int iteration_limit = 300;

double inflow_speed(const point &x) { return 1.5 * (1 - x[1] * x[1] / 4); }

struct InflowStress {
  double weissenberg;
  tensor operator()(const point &x) const {
    const double shear = -0.75 * x[1];
    tensor stress;
    stress(0, 0) = 2 * weissenberg * polymer * shear * shear;
    stress(0, 1) = stress(1, 0) = polymer * shear;
    return stress;
  }
};

// Combines all iterates so far into the one with the least correction.
class Anderson {
public:
  void advance(field &iterate, const field &correction) {
    const Eigen::Index size = iterate.ndof(), count = images.cols();
    Eigen::Map<Eigen::VectorXd> x(&iterate.set_u()[0], size);
    const Eigen::Map<const Eigen::VectorXd> f(&correction.u()[0], size);
    x += solvent * f; // The flow's response can amplify a correction by 1 / solvent.
    images.conservativeResize(size, count + 1);
    corrections.conservativeResize(size, count + 1);
    images.col(count) = x;
    corrections.col(count) = f;
    if (count == 0)
      return;
    const Eigen::MatrixXd differences = corrections.leftCols(count).colwise() - f;
    const Eigen::VectorXd weights = differences.householderQr().solve(f);
    x = (1 + weights.sum()) * x - images.leftCols(count) * weights;
  }

private:
  Eigen::MatrixXd images, corrections;
};

} // namespace

int main(int argc, char **argv) {
  const environment session(argc, argv);
  if (argc != 5) {
    std::fprintf(stderr, "Usage: %s MESH DEGREE WEISSENBERG TOLERANCE\n", argv[0]);
    return 2;
  }
  const geo mesh(argv[1]);
  const int degree = std::stoi(argv[2]);
  const double weissenberg = std::stod(argv[3]), tolerance = std::stod(argv[4]);

  const std::string element = "P" + std::to_string(degree);
  space velocities(mesh, element, "vector");
  for (const char *boundary : {"inlet", "wall", "cylinder"})
    velocities.block(boundary);
  for (const char *boundary : {"centreline", "outlet"})
    velocities[1].block(boundary);
  const space pressures(mesh, "P" + std::to_string(degree - 1));
  // On quadrilaterals the rate of strain has the velocity's degree.
  const space stresses(mesh, element + "d", "tensor");
  const trial u(velocities), s(stresses);
  const test v(velocities), q(pressures), t(stresses);

  field velocity(velocities, 0), pressure(pressures, 0);
  const space speeds(mesh, element);
  const field profile = lazy_interpolate(speeds, inflow_speed);
  velocity[0]["inlet"] = profile["inlet"];

  // The Stokes problem is divided by the solvent's viscosity, and so is its pressure.
  const form viscous = integrate(2 * ddot(D(u), D(v)));
  const form divergence = integrate(-div(u) * q);
  const form weak_rate = integrate(ddot(D(u), t));
  solver_option options;
  options.n_refinement = 0;
  const problem_mixed stokes(viscous, divergence, options);
  const field no_source(pressures, 0);
  stokes.solve(field(velocities, 0), no_source, velocity, pressure);

  integrate_option rule;
  rule.set_order(2 * degree + 1);
  const auto in_cells = [&](const auto &tau) {
    return ddot(tau + weissenberg * (grad_h(tau) * velocity - grad(velocity) * tau -
                                     tau * trans(grad(velocity))),
                t);
  };
  const auto on_sides = [&](const auto &tau) {
    return weissenberg * ddot(jump(tau), 0.5 * abs(dot(velocity, normal())) * jump(t) -
                                             dot(velocity, normal()) * average(t));
  };
  const auto on_inlet = [&](const auto &tau) { return inflow_speed * ddot(tau, weissenberg * t); };
  const field inflow = integrate(mesh["inlet"], on_inlet(InflowStress{weissenberg}), rule);
  const form inlet = integrate(mesh["inlet"], on_inlet(s), rule);
  const form cells = integrate(in_cells(s), rule);
  const form sides = integrate("internal_sides", on_sides(s), rule);
  const problem newtonian_transport(form(cells + sides + inlet), options);

  const auto source = [&] { return field(2 * polymer * (weak_rate * velocity) + inflow); };
  const auto update_flow = [&](const field &tau) {
    stokes.solve(field(weak_rate.trans_mult(tau) / -solvent), no_source, velocity, pressure);
  };
  field stress(stresses, 0), correction(stresses, 0);
  newtonian_transport.solve(source(), stress);
  update_flow(stress);

  Anderson anderson;
  int iterations = 0;
  do {
    if (++iterations > iteration_limit) {
      std::fprintf(stderr, "No convergence\n");
      return 1;
    }
    const field cell_terms = integrate(in_cells(stress), rule);
    const field side_terms = integrate("internal_sides", on_sides(stress), rule);
    newtonian_transport.solve(field(source() - inlet * stress - cell_terms - side_terms),
                              correction);
    anderson.advance(stress, correction);
    update_flow(stress);
  } while (correction.max_abs() > tolerance * stress.max_abs());

  // The force comes from the residual, which is more accurate than an integral over the cylinder.
  field pull(velocities, 0);
  pull[0]["cylinder"] = 1;
  const field reaction = solvent * (viscous * velocity + divergence.trans_mult(pressure)) +
                         weak_rate.trans_mult(stress);
  const double drag = -2 * dual(reaction, pull);
  std::printf("%zu unknowns\n", velocities.ndof() + pressures.ndof() + stresses.ndof());
  std::printf("iterations %d\ndrag %.6f\n", iterations, drag);
  return std::isfinite(drag) ? 0 : 1;
}
