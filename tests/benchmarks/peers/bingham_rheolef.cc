// The creeping Bingham cavity at Bn = 2 in Rheolef, by the augmented Lagrangian method.
// Arguments: uniform triangles on the unit square, degree, augmentation, tolerance.
#include <rheolef.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>

using namespace rheolef;

namespace {

constexpr double bingham_number = 2;
constexpr double over_relaxation = 1.7;
constexpr int iteration_limit = 20000;

// Half of the cosine grading, since the edge of the plug needs cells in the middle too.
void grade_toward_walls(geo &mesh) {
  auto nodes = mesh.get_nodes();
  for (point &node : nodes)
    for (int axis : {0, 1})
      node[axis] = node[axis] / 2 + (1 - std::cos(M_PI * node[axis])) / 4;
  mesh.set_nodes(nodes);
}

double speed_at_centre(const field &velocity) {
  const space scalars(velocity.get_geo(), "P" + std::to_string(velocity.get_space().degree()));
  const field horizontal = lazy_interpolate(scalars, dot(velocity, point(1, 0)));
  return horizontal(point(0.5, 0.5));
}

// The flow is symmetric, so the vortex lies on x = 1/2.
double vortex_strength(const field &velocity) {
  const space &velocities = velocity.get_space();
  space scalars(velocity.get_geo(), "P" + std::to_string(velocities.degree()));
  scalars.block("boundary");
  const trial psi(scalars);
  const test phi(scalars);
  const trial u(velocities);
  const form laplacian = integrate(dot(grad(psi), grad(phi)));
  const form vorticity = integrate(curl(u) * phi);
  field stream(scalars, 0);
  problem(laplacian).solve(vorticity * velocity, stream);

  const auto strength = [&](double y) { return std::abs(stream(point(0.5, y))); };
  double low = 0.5, high = 1;
  while (high - low > 1e-5) {
    const double third = (high - low) / 3;
    if (strength(low + third) < strength(high - third))
      low += third;
    else
      high -= third;
  }
  return strength(low);
}

} // namespace

int main(int argc, char **argv) {
  const environment session(argc, argv);
  if (argc != 5) {
    std::fprintf(stderr, "Usage: %s MESH DEGREE AUGMENTATION TOLERANCE\n", argv[0]);
    return 2;
  }
  geo mesh(argv[1]);
  grade_toward_walls(mesh);
  const int degree = std::stoi(argv[2]);
  const double augmentation = std::stod(argv[3]), tolerance = std::stod(argv[4]);

  space velocities(mesh, "P" + std::to_string(degree), "vector");
  velocities.block("boundary");
  const space pressures(mesh, "P" + std::to_string(degree - 1));
  const space tensors(mesh, "P" + std::to_string(degree - 1) + "d", "tensor");
  const trial u(velocities), s(tensors);
  const test v(velocities), q(pressures), t(tensors);

  // The walls come later, so the lid's corners are at rest.
  field velocity(velocities, 0), pressure(pressures, 0);
  velocity[0]["top"] = 1;
  velocity[0]["left"] = 0;
  velocity[0]["right"] = 0;

  integrate_option cellwise_inverse;
  cellwise_inverse.invert = true;
  const form inverse_mass = integrate(ddot(s, t), cellwise_inverse);
  const form weak_rate = integrate(ddot(D(u), t));
  const form rate_of = inverse_mass * weak_rate;
  const form viscous = integrate((2 + augmentation) * ddot(D(u), D(v)));
  const form divergence = integrate(-div(u) * q);
  solver_option options;
  options.n_refinement = 0;
  const problem_mixed stokes(viscous, divergence, options);

  // The iterate is plastic stress plus augmentation times rate of strain. The plastic stress is its
  // projection on the ball of the yield criterion, and the remainder gives the rate.
  const double radius = std::sqrt(2.) * bingham_number;
  const field no_source(pressures, 0);
  field iterate(tensors, 0), plastic(tensors, 0);
  int iterations = 0;
  for (double change = 1; change > tolerance;) {
    if (++iterations > iteration_limit) {
      std::fprintf(stderr, "No convergence\n");
      return 1;
    }
    const field previous = velocity;
    stokes.solve(weak_rate.trans_mult(field(iterate - 2 * plastic)), no_source, velocity, pressure);
    const field rate = rate_of * velocity;
    iterate += over_relaxation * (plastic + augmentation * rate - iterate);
    const auto &all = iterate.u();
    auto &capped = plastic.set_u();
    for (size_t i = 0; i < all.size(); i += 3) { // Each node holds xx, xy and yy.
      const double size =
          std::sqrt(all[i] * all[i] + 2 * all[i + 1] * all[i + 1] + all[i + 2] * all[i + 2]);
      const double share = radius / std::max(size, radius);
      for (size_t j = i; j < i + 3; ++j)
        capped[j] = share * all[j];
    }
    change = field(velocity - previous).max_abs();
  }

  std::printf("%zu unknowns\niterations %d\n", velocities.ndof() + pressures.ndof(), iterations);
  std::printf("centre %.9f\n", speed_at_centre(velocity));
  std::printf("vortex %.9f\n", vortex_strength(velocity));
}
