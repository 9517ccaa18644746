#include "cell_flow.h"

#include <map>

namespace convecta {
namespace {

using Values = Polynomials::Values;
using Lanes = std::array<double, Real::n_lanes>;

Lanes lanes_of(const Values &values) {
  Lanes lanes;
  values.store(lanes.data());
  return lanes;
}

/// The first three lanes, plus the time times the next three.
Triple at_time(const Values &values, double time) {
  const Lanes lanes = lanes_of(values);
  return {lanes[0] + time * lanes[3], lanes[1] + time * lanes[4], lanes[2] + time * lanes[5]};
}

Values packed(const Triple &now, const Triple &rate) {
  const Lanes lanes = {now[0], now[1], now[2], rate[0], rate[1], rate[2]};
  return Values::load(lanes.data());
}

/// Entry (i, j) is the coefficient of the power i in the polynomial that is 1 at the point j.
const std::vector<double> &conversion_to_powers(unsigned degree) {
  static std::map<unsigned, std::vector<double>> known;
  std::vector<double> &matrix = known[degree];
  const std::vector<double> &line = Polynomials::sample_line(degree);
  const std::size_t n = line.size();
  if (!matrix.empty())
    return matrix;
  matrix.resize(n * n);
  for (std::size_t j = 0; j < n; ++j) {
    matrix[j] = 1;
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t i = n; k != j && i-- > 0;)
        matrix[i * n + j] =
            ((i > 0 ? matrix[(i - 1) * n + j] : 0) - (line[k] - 0.5) * matrix[i * n + j]) /
            (line[j] - line[k]);
  }
  return matrix;
}

double dot(const Triple &a, const Triple &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

Triple cross(const Triple &a, const Triple &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

} // namespace

/// Chebyshev's points. None lies on a face, where an expression may be singular.
const std::vector<double> &Polynomials::sample_line(unsigned degree) {
  static std::map<unsigned, std::vector<double>> known;
  std::vector<double> &line = known[degree];
  for (std::size_t i = line.size(); i <= degree; ++i)
    line.push_back(0.5 - 0.5 * std::cos(M_PI * (0.5 + static_cast<double>(i)) / (degree + 1)));
  return line;
}

Polynomials::Polynomials(unsigned dim, unsigned degree, std::vector<Values> samples)
    : dim(dim), n(degree + 1), coefficients(samples.size()) {
  const std::vector<double> &matrix = conversion_to_powers(degree);
  for (std::size_t stride = 1; stride < samples.size(); stride *= n) {
    for (std::size_t outer = 0; outer < samples.size(); outer += stride * n)
      for (std::size_t first = outer; first < outer + stride; ++first)
        for (std::size_t i = 0; i < n; ++i) {
          Values sum = {};
          for (std::size_t j = 0; j < n; ++j)
            sum += matrix[i * n + j] * samples[first + j * stride];
          coefficients[first + i * stride] = sum;
        }
    samples.swap(coefficients);
  }
  samples.swap(coefficients);
}

Values Polynomials::operator()(const Triple &point) const {
  const double x = point[0] - 0.5, y = point[1] - 0.5, z = point[2] - 0.5;
  const Values *next = coefficients.data() + coefficients.size();
  Values whole = {};
  for (unsigned k = 0; k < (dim == 3 ? n : 1); ++k) {
    Values plane = {};
    for (unsigned j = 0; j < n; ++j) {
      Values line = *--next;
      for (unsigned i = 1; i < n; ++i)
        line = x * line + *--next;
      plane = y * plane + line;
    }
    whole = z * whole + plane;
  }
  return whole;
}

std::array<Values, 4> Polynomials::with_slopes(const Triple &point) const {
  const double x = point[0] - 0.5, y = point[1] - 0.5, z = point[2] - 0.5;
  const Values *next = coefficients.data() + coefficients.size();
  std::array<Values, 4> whole = {};
  for (unsigned k = 0; k < (dim == 3 ? n : 1); ++k) {
    Values plane = {}, plane_x = {}, plane_y = {};
    for (unsigned j = 0; j < n; ++j) {
      Values line = *--next, line_x = {};
      for (unsigned i = 1; i < n; ++i) {
        line_x = x * line_x + line;
        line = x * line + *--next;
      }
      plane_x = y * plane_x + line_x;
      plane_y = y * plane_y + plane;
      plane = y * plane + line;
    }
    whole = {z * whole[0] + plane, z * whole[1] + plane_x, z * whole[2] + plane_y,
             z * whole[3] + whole[0]};
  }
  return whole;
}

double Polynomials::curvature() const {
  double largest = 0;
  for (std::size_t i = 0; i < coefficients.size(); ++i)
    for (unsigned lane = 0; lane < 3 && i % n + i / n % n + i / n / n > 1; ++lane)
      largest = std::max(largest, std::abs(lanes_of(coefficients[i])[lane]));
  return largest;
}

CellFlow::CellFlow(unsigned dim, unsigned degree, const std::vector<Sample> &samples) : dim(dim) {
  std::vector<Values> places, velocities;
  places.reserve(samples.size());
  velocities.reserve(samples.size());
  bool moves = false;
  for (const Sample &sample : samples) {
    places.push_back(packed(sample.place, sample.mesh_velocity));
    velocities.push_back(packed(sample.velocity, sample.acceleration));
    moves |= sample.mesh_velocity != Triple{};
  }
  shape = {dim, degree, std::move(places)};
  flow = {dim, degree, std::move(velocities)};
  for (std::size_t first = 0; first < samples[0].quantities.size(); first += Real::n_lanes) {
    std::vector<Values> values;
    values.reserve(samples.size());
    for (const Sample &sample : samples) {
      Lanes lanes = {};
      std::copy_n(&sample.quantities[first],
                  std::min(lanes.size(), sample.quantities.size() - first), lanes.begin());
      values.push_back(Values::load(lanes.data()));
    }
    quantities.emplace_back(dim, degree, std::move(values));
  }
  Triple unused;
  const std::array<Triple, 3> inverse = inverse_at({0.5, 0.5, 0.5}, 0, unused);
  double thinness = 0;
  for (unsigned a = 0; a < dim; ++a)
    thinness += dot(inverse[a], inverse[a]);
  if (!moves && shape.curvature() * std::sqrt(thinness) < 1e-10)
    fixed_inverse = inverse;
}

Triple CellFlow::place(const Triple &point, double time) const {
  return at_time(shape(point), time);
}

std::array<Triple, 3> CellFlow::inverse_at(const Triple &point, double time,
                                           Triple &mesh_velocity) const {
  mesh_velocity = {};
  if (fixed_inverse)
    return *fixed_inverse;
  const std::array<Values, 4> parts = shape.with_slopes(point);
  const Lanes values = lanes_of(parts[0]);
  mesh_velocity = {values[3], values[4], values[5]};
  const Triple a = at_time(parts[1], time), b = at_time(parts[2], time),
               c = dim == 3 ? at_time(parts[3], time) : Triple{0, 0, 1};
  std::array<Triple, 3> inverse = {cross(b, c), cross(c, a), cross(a, b)};
  const double reciprocal = 1 / dot(a, inverse[0]);
  for (Triple &row : inverse)
    for (double &entry : row)
      entry *= reciprocal;
  return inverse;
}

CellFlow::Motion CellFlow::motion(const Triple &point, double time) const {
  Triple mesh_velocity;
  Motion result = {{}, at_time(flow(point), time), inverse_at(point, time, mesh_velocity)};
  for (unsigned i = 0; i < 3; ++i)
    result.velocity[i] -= mesh_velocity[i];
  for (unsigned a = 0; a < 3; ++a)
    result.rates[a] = dot(result.inverse[a], result.velocity);
  return result;
}

double CellFlow::outwardness(const Triple &point, double time, unsigned face) const {
  const Motion here = motion(point, time);
  const Triple &normal = here.inverse[face / 2];
  const double size = std::sqrt(dot(normal, normal) * dot(here.velocity, here.velocity));
  return size > 0 ? (face % 2 == 1 ? 1 : -1) * here.rates[face / 2] / size : 0;
}

void CellFlow::add_quantities(const Triple &point, double factor, double *sums,
                              std::size_t count) const {
  for (std::size_t first = 0; first < count; first += Real::n_lanes) {
    const Lanes values = lanes_of(quantities[first / Real::n_lanes](point));
    for (std::size_t i = first; i < std::min(count, first + Real::n_lanes); ++i)
      sums[i] += factor * values[i - first];
  }
}

std::optional<Triple> CellFlow::locate(const Triple &wanted, double time, double slack) const {
  constexpr unsigned most_steps = 20;
  constexpr double reach = 0.25; // Further out, the map of a curved cell may fold.
  Triple point = {0.5, 0.5, 0.5}, unused;
  for (unsigned i = 0; i < most_steps; ++i) {
    const Triple here = place(point, time),
                 miss = {wanted[0] - here[0], wanted[1] - here[1], wanted[2] - here[2]};
    const std::array<Triple, 3> inverse = inverse_at(point, time, unused);
    double change = 0, outside = 0;
    for (unsigned a = 0; a < dim; ++a) {
      const double next = std::clamp(point[a] + dot(inverse[a], miss), -reach, 1 + reach);
      change += std::abs(next - std::exchange(point[a], next));
      outside = std::max(outside, std::abs(next - 0.5) - 0.5);
    }
    if (fixed_inverse || change < 1e-6)
      return outside <= slack ? std::optional(point) : std::nullopt;
  }
  return std::nullopt;
}

std::array<Triple, 2> CellFlow::bounds(double step) const {
  Triple low = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  const unsigned n = fixed_inverse ? 2 : 3;
  for (unsigned i = 0; i < (dim == 3 ? n * n * n : n * n); ++i) {
    const std::array<unsigned, 3> index = {i % n, i / n % n, i / n / n};
    const Values values = shape({index[0] / (n - 1.0), index[1] / (n - 1.0), index[2] / (n - 1.0)});
    for (const Triple &corner : {at_time(values, 0), at_time(values, -step)})
      for (unsigned d = 0; d < 3; ++d) {
        low[d] = std::min(low[d], corner[d]);
        high[d] = std::max(high[d], corner[d]);
      }
  }
  return {low, high};
}

} // namespace convecta
