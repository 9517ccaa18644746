#include "return_mapping.h"

namespace convecta {
namespace {

constexpr unsigned n_strains = 6, plastic_place = 6, creep_place = 7, n_unknowns = 8;
static_assert(n_unknowns == Real::n_lanes);

/// A stress that was returned to the yield surface lies on it only to about this share.
constexpr double round_off_of_yield = 1e-12;

/// A trial stress of more yield stresses is that of a solid which runs away under its load. Its
/// equations would seem to hold to round-off.
constexpr double greatest_overstress = 1e6;

constexpr double strain_tolerance = 1e-9, round_off_of_strain = 1e-14;
constexpr unsigned most_local_steps = 100;

using LocalMatrix = std::array<std::array<double, n_unknowns>, n_unknowns>;

Real in_lane(double value, unsigned lane) {
  Real::Packed seed = {};
  seed[lane] = 1;
  return {value, seed};
}

/// Gauss's elimination with row exchanges, for a right side that has derivatives.
void solve_in_place(LocalMatrix a, std::array<Real, n_unknowns> &b) {
  for (unsigned k = 0; k < n_unknowns; ++k) {
    unsigned pivot = k;
    for (unsigned i = k + 1; i < n_unknowns; ++i)
      pivot = std::abs(a[i][k]) > std::abs(a[pivot][k]) ? i : pivot;
    std::swap(a[k], a[pivot]);
    std::swap(b[k], b[pivot]);
    for (unsigned i = 0; i < n_unknowns; ++i) {
      const double factor = a[i][k] / a[k][k];
      if (i == k || factor == 0)
        continue;
      for (unsigned j = k; j < n_unknowns; ++j)
        a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (unsigned k = 0; k < n_unknowns; ++k)
    b[k] /= a[k][k];
}

double size_of(const std::array<Real, n_unknowns> &x) {
  double sum = 0;
  for (const Real &one : x)
    sum += one.value() * one.value();
  return std::sqrt(sum);
}

/// The root in [0, end] of a function that falls through zero there, to six digits of its distance
/// from either end. It may be infinite or infinitely steep at 0.
double falling_root(const std::function<Real(const Real &)> &f, double end) {
  double low = 0, high = end, x = 0, last_step = 2 * end;
  for (unsigned i = 0; i < most_local_steps; ++i) {
    const Real plain = f(x), varied = f(in_lane(x, 0));
    if (plain == 0)
      return x;
    (plain < 0 ? high : low) = x;
    double next = x - plain.value() / (varied - plain).derivatives()[0];
    if (!(next >= low && next < high && std::abs(next - x) < last_step / 2))
      next = low == 0 && high < end ? high / 16 : (low + high) / 2;
    last_step = std::abs(next - x);
    x = next;
    if (last_step <= 1e-6 * std::min(x, end - x) || high - low <= 1e-15 * end)
      break;
  }
  return x;
}

} // namespace

Real ReturnMapping::yield_stress(const Real &gain, const Real &gain_for_rate) const {
  const Real rate = step > 0 ? gain_for_rate / step : Real(0);
  const auto strain = at.suppose_value(plastic.field, plastic.strain + gain);
  const auto speed = at.suppose_rate(plastic.field, rate);
  return yield_law->yield_stress(at, plastic.strain + gain, rate);
}

Real ReturnMapping::creep_gain(const Real &stress, const Real &gain) const {
  const auto strain = at.suppose_value(creep.field, creep.strain + gain);
  return step * creep_law->creep_rate(at, stress, creep.strain + gain);
}

ReturnMapping::Result ReturnMapping::unpack(const Unknowns &x,
                                            const SymmetricTensor &stress) const {
  Result result = {{}, x[plastic_place], x[creep_place], centre};
  for (unsigned i = 0; i < n_strains; ++i)
    entry(result.strain, i) = x[i];
  if (yield_law == nullptr || !yield_law->hardens_kinematically())
    return result;
  SymmetricTensor flow = trial - result.strain;
  if (result.creep != 0)
    flow -= result.creep * creep_law->direction(at, stress);
  result.centre += 2.0 / 3 * yield_law->kinematic_modulus(at) * flow;
  return result;
}

ReturnMapping::Unknowns ReturnMapping::misfits(const Unknowns &x, bool yields, bool creeps) const {
  SymmetricTensor excess;
  for (unsigned i = 0; i < n_strains; ++i)
    entry(excess, i) = x[i];
  const SymmetricTensor stress = stress_of(excess);
  // The yield condition is given the size of a strain.
  const double modulus = (norm(stress) / norm(excess)).value();
  excess -= trial;
  Unknowns result = x;
  if (yields) {
    const SymmetricTensor shifted = stress - unpack(x, stress).centre;
    excess += x[plastic_place] * yield_law->direction(at, shifted);
    result[plastic_place] =
        (yield_law->equivalent_stress(at, shifted) - yield_stress(x[plastic_place])) / modulus;
  }
  if (creeps) {
    excess += x[creep_place] * creep_law->direction(at, stress);
    result[creep_place] -= creep_gain(creep_law->equivalent_stress(at, stress), x[creep_place]);
  }
  for (unsigned i = 0; i < n_strains; ++i)
    result[i] = entry(excess, i);
  return result;
}

/// A return along the direction of the trial stress, on which the equivalent stress is taken to
/// fall evenly. For von Mises's rule and Hooke's law that is the solution.
ReturnMapping::Unknowns ReturnMapping::first_guess(bool yields, bool creeps) const {
  const FlowRule &rule = yields ? static_cast<const FlowRule &>(*yield_law) : *creep_law;
  const SymmetricTensor start = frozen(trial), shift = yields ? centre : SymmetricTensor(),
                        stress = stress_of(start) - shift,
                        along = frozen(rule.direction(at, stress));
  const double height = rule.equivalent_stress(at, stress).value(),
               probe = 1e-4 * norm(start).value();
  double slope =
      (rule.equivalent_stress(at, stress_of(start + probe * along) - shift).value() - height) /
      probe;
  slope += yields ? yield_law->kinematic_modulus(at).value() : 0;
  const double gain = falling_root(
      [&](const Real &g) {
        const Real left = height - slope * g;
        return yields ? left - yield_stress(g) : creep_gain(left, g) - g;
      },
      height / slope);
  Unknowns x;
  for (unsigned i = 0; i < n_strains; ++i)
    x[i] = entry(start, i) - gain * entry(along, i);
  if (yields && creeps)
    x[creep_place] = std::min(creep_gain(height - slope * gain, gain / 2).value(), 0.99 * gain);
  x[yields ? plastic_place : creep_place] = gain - x[creep_place];
  return x;
}

ReturnMapping::Result ReturnMapping::solve(bool yields, bool creeps) const {
  Unknowns x = first_guess(yields, creeps), misfit = misfits(x, yields, creeps);
  for (unsigned count = 0; count < most_local_steps && std::isfinite(size_of(misfit)); ++count) {
    Unknowns next = x, change = misfit;
    for (unsigned j = 0; j < n_unknowns; ++j)
      next[j] = in_lane(x[j].value(), j);
    next = misfits(next, yields, creeps);
    LocalMatrix jacobian = {};
    for (unsigned i = 0; i < n_unknowns; ++i)
      (next[i] - misfit[i]).packed().store(jacobian[i].data());
    solve_in_place(jacobian, change);

    Unknowns elastic = x;
    elastic[plastic_place] = elastic[creep_place] = 0;
    if (size_of(change) <= strain_tolerance * size_of(elastic) + round_off_of_strain * size_of(x)) {
      for (unsigned j = 0; j < n_unknowns; ++j)
        x[j] -= change[j];
      return unpack(x, creeps && yields ? stress_of(unpack(x, trial).strain) : trial);
    }
    const double before = size_of(misfit);
    for (double length = 1; length > 1e-3; length /= 2) {
      for (unsigned j = 0; j < n_unknowns; ++j)
        next[j] = j < n_strains ? frozen(x[j] - length * change[j])
                                : frozen(max(x[j] - length * change[j], x[j] / 10));
      misfit = misfits(next, yields, creeps);
      if (size_of(misfit) < before)
        break;
    }
    x = next;
  }
  return {isotropic(NAN)};
}

ReturnMapping::Result ReturnMapping::solve() const {
  Result result = {trial, 0, 0, centre};
  SymmetricTensor stress = stress_of(trial);
  const auto overstress = [&] {
    return (yield_law->equivalent_stress(at, stress - centre) / yield_stress(0)).value();
  };
  if (yield_law != nullptr && (!(yield_stress(0) > 0) || overstress() > greatest_overstress))
    return {isotropic(NAN)};
  const bool creeps = creep_law != nullptr && step > 0 &&
                      creep_law->equivalent_stress(at, stress) > 0 &&
                      von_mises_of(stress) > round_off_of_yield * norm(stress);
  if (creeps)
    stress = stress_of((result = solve(false, true)).strain);
  const bool yields = yield_law != nullptr && overstress() > 1 + round_off_of_yield;
  if (yields)
    result = solve(true, creeps);
  if (yields)
    result.work =
        result.plastic * (yield_stress(0, result.plastic) + yield_stress(result.plastic)) / 2;
  if (creeps)
    result.work += result.creep * creep_law->equivalent_stress(at, stress_of(result.strain));
  // A Picard step has the elastic tangent.
  const SymmetricTensor lasting = trial - result.strain;
  result.strain += lasting - at.lagged(lasting);
  return result;
}

} // namespace convecta
