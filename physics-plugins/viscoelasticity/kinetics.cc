#include "kinetics.h"

#include "log_conformation.h"

namespace convecta {
namespace {

double kappa_of(const PolymerLaw::Mode &mode) {
  return ((1 - mode.slip) * mode.lambda / mode.eta).value();
}

/// On the solver's ramp, this share of the polymer's viscosity is elastic and the rest Newtonian.
/// The relaxation times shrink with it, so the modulus stays, and with it the meaning of a state.
/// It is never zero, since a law may divide by its time.
double elastic_share(const Point &at) {
  constexpr double least_share = 1e-6;
  return std::max(at.homotopy_parameter(), least_share);
}

} // namespace

Kinetics::Kinetics(const Polymer &polymer, bool is_logarithmic)
    : differential(dynamic_cast<const PolymerLaw *>(&polymer)), polymer(&polymer),
      integral(dynamic_cast<const IntegralPolymerLaw *>(&polymer)), is_logarithmic(is_logarithmic) {
  if (integral != nullptr)
    grid.emplace(*integral->memory, integral->age_refinement);
  else if (differential == nullptr)
    throw std::invalid_argument("A Polymer must be derived from PolymerLaw or IntegralPolymerLaw.");
  terms.sources = at_rest();
  terms.stresses.resize(size());
}

bool Kinetics::admits_logarithm(const Polymer &polymer) {
  const auto *law = dynamic_cast<const PolymerLaw *>(&polymer);
  return law == nullptr || law->has_constant_modulus();
}

PolymerLaw::Mode Kinetics::mode(const Point &at, unsigned index) const {
  PolymerLaw::Mode result = grid ? PolymerLaw::Mode{index, grid->viscosity, grid->mean_time, 0}
                                 : differential->mode(at, index);
  result.shift = polymer->shift_factor(at) * elastic_share(at);
  result.eta *= result.shift;
  result.lambda *= result.shift;
  return result;
}

/// The invariants are those of B scaled to a determinant of 1, so that errors in volume do not
/// damp.
SymmetricTensor Kinetics::stress_of_age(const Point &at, unsigned index, double kappa,
                                        const SymmetricTensor &excess) const {
  const double weight = grid->ages[index].weight * grid->mean_time / grid->viscosity;
  if (integral->damping == nullptr && integral->theta == 0)
    return weight * excess;
  const SymmetricTensor B = isotropic(1) + kappa * excess, B2 = squared(B);
  const Real I1 = trace(B), minors = (I1 * I1 - trace(B2)) / 2, volume = determinant(B),
             scale = cbrt(volume);
  const Real h =
      integral->damping != nullptr
          ? integral->damping->value(at, max(I1 / scale, 3), max(minors / (scale * scale), 3))
          : 1;
  if (integral->theta == 0)
    return weight * h * excess;
  const SymmetricTensor inverse = (B2 - I1 * B + isotropic(minors)) / volume;
  return weight * h / (1 - integral->theta) *
         (excess - integral->theta / 2 * product_and_transpose(inverse, excess));
}

const Kinetics::Terms &Kinetics::evaluate(const Point &at, const States &X, const Tensor &L,
                                          const States *elastic) const {
  const SymmetricTensor D = symmetrize(L);
  Tensor spin = L;
  spin -= D;
  terms.stress = SymmetricTensor();
  terms.viscosity = 0;
  for (unsigned k = 0; k < size(); ++k) {
    PolymerLaw::Mode m = mode(at, k);
    m.strain_rate = &D;
    m.scalars = X.scalars.data() + k * n_scalars();
    const double kappa = kappa_of(m);
    std::optional<LogConformation> conformation;
    const SymmetricTensor s = is_logarithmic ? conformation.emplace(X[k], kappa).excess() : X[k];
    const SymmetricTensor relaxation =
        grid ? SymmetricTensor() : differential->relaxation(at, m, s);

    SymmetricTensor &source = terms.sources[k] = -m.lambda * product_and_transpose(spin, X[k]);
    if (is_logarithmic)
      source += conformation->rate(-2 * m.eta * D, relaxation);
    else
      source += (elastic != nullptr ? relaxation - s + (*elastic)[k] : relaxation - 2 * m.eta * D) -
                m.lambda * (1 - m.slip) * product_and_transpose(D, s);
    for (std::size_t j = 0; grid && j < grid->ages[k].slopes.size(); ++j)
      source += grid->mean_time * grid->ages[k].slopes[j] * X[grid->ages[k].first + j];

    for (unsigned j = 0; j < n_scalars(); ++j)
      terms.sources.scalars[k * n_scalars() + j] = -differential->growth(at, m, s, {j});

    terms.stresses[k] = grid ? stress_of_age(at, k, kappa, s) : differential->stress(at, m, s);
    terms.stress += terms.stresses[k];
    terms.viscosity = grid ? m.eta : terms.viscosity + m.eta;
  }
  if (const double share = elastic_share(at); share < 1) {
    terms.viscosity /= share;
    terms.stress += 2 * (1 - share) * terms.viscosity * D;
  }
  return terms;
}

double Kinetics::least_conformation(const Point &at, const States &X) const {
  Real least = HUGE_VAL;
  for (unsigned k = 0; k < size(); ++k) {
    const double lowest = least_eigenvalue(kappa_of(mode(at, k)) * X[k]);
    least = min(least, is_logarithmic ? std::exp(lowest) : 1 + lowest);
  }
  return least.value();
}

bool read_formulation(Setup &setup, const std::vector<const Polymer *> &polymers,
                      bool prefers_logarithm) {
  const std::string choice = setup.choice(
      "Formulation", "The unknown. Automatic takes the logarithm where the laws admit it.",
      {"automatic", "log conformation", "stress"});
  const bool is_admitted =
      std::all_of(polymers.begin(), polymers.end(),
                  [](const Polymer *polymer) { return Kinetics::admits_logarithm(*polymer); });
  if (choice == "log conformation" && !is_admitted)
    setup.reject("Formulation",
                 "The logarithm needs a constant slip, and a constant ratio of viscosity to "
                 "relaxation time. Let the Polymer's Shift factor vary both.");
  return choice == "automatic" ? is_admitted && prefers_logarithm : choice == "log conformation";
}

void define_polymer_stress(Setup &setup,
                           const std::function<SymmetricTensor(const Point &)> &stress) {
  const std::array<const char *, 6> names = {"xx", "yy", "zz", "xy", "xz", "yz"};
  for (unsigned i = 0; i < names.size(); ++i)
    (setup.*(i < 4 || setup.has_three_components() ? &Setup::show : &Setup::define))(
        std::string("Polymer stress ") + names[i], "Pa", "The sum over the modes.",
        [stress, i](const Point &at) {
          const SymmetricTensor tau = stress(at);
          return entry(tau, i);
        });
}

Laws<Polymer> polymer_laws(Setup &setup, bool is_required) {
  return setup.laws<Polymer>("Polymer", R"(A viscoelastic law, such as "oldroyd b" or "ptt".)",
                             is_required);
}

} // namespace convecta
