#include "age_grid.h"

#include <gsl/gsl_integration.h>

namespace convecta {
namespace {

/// The first interval in units of the shortest time, and the oldest age in units of the longest.
constexpr double first_interval = 0.5, oldest_age = 12, interval_growth = 2.5;

/// The start of an interval, and its Radau points.
constexpr double root_of_six = 2.449489742783178;
constexpr std::array<double, 4> nodes = {0, (4 - root_of_six) / 10, (4 + root_of_six) / 10, 1};

/// The polynomial through the nodes from `first` on that is 1 at one of them.
Real shape(unsigned first, unsigned node, const Real &x) {
  Real product = 1;
  for (unsigned j = first; j < nodes.size(); ++j)
    product *= j == node ? 1 : (x - nodes[j]) / (nodes[node] - nodes[j]);
  return product;
}

template <class Function> double integral(double from, double to, const Function &f) {
  static const gsl_integration_glfixed_table *const rule = gsl_integration_glfixed_table_alloc(32);
  double sum = 0;
  for (std::size_t q = 0; q < rule->n; ++q) {
    double point = 0, weight = 0;
    gsl_integration_glfixed_point(from, to, q, &point, &weight, rule);
    sum += weight * f(point);
  }
  return sum;
}

std::vector<double> interval_ends(const Memory &memory, unsigned refinement) {
  const auto [shortest, longest] = memory.times();
  const double first = first_interval * shortest,
               span = (oldest_age + 2 * std::log2(refinement)) * longest / first;
  const auto n_more = static_cast<unsigned>(
      std::ceil(std::log(oldest_age * longest / first) / std::log(interval_growth) - 1e-9));
  std::vector<double> ends;
  for (unsigned i = 0; i < refinement; ++i)
    ends.push_back(first * std::pow(1.0 * i / refinement, 2));
  for (unsigned i = 0; i <= n_more * refinement; ++i)
    ends.push_back(first * std::pow(span, 1.0 * i / (n_more * refinement)));
  return ends;
}

} // namespace

AgeGrid::AgeGrid(const Memory &memory, unsigned refinement) {
  const std::vector<double> ends = interval_ends(memory, refinement);
  for (std::size_t e = 0; e + 1 < ends.size(); ++e) {
    const double start = ends[e], length = ends[e + 1] - start;
    for (unsigned i = 1; i < nodes.size(); ++i) {
      Age &age = ages.emplace_back();
      age.weight = integral(start, start + length, [&](double s) {
        return memory.value(s) * shape(1, i, (s - start) / length).value();
      });
      // At age 0 there is no strain, and so no field.
      age.first = e == 0 ? 0 : 3 * e - 1;
      for (unsigned j = e == 0 ? 1 : 0; j < nodes.size(); ++j)
        age.slopes.push_back(shape(0, j, Real(nodes[i], Real::Lanes{1})).derivatives()[0] / length);
      const double s = start + length * nodes[i];
      viscosity += age.weight * s;
      mean_time += age.weight * s * s / 2;
    }
  }
  mean_time /= viscosity;
  ages.back().weight +=
      integral(ends.back(), 4 * ends.back(), [&](double s) { return memory.value(s); });
}

} // namespace convecta
