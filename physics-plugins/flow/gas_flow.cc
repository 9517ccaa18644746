// Flows whose density varies (Reddy and Gartling 5.6):
//   d rho/dt + div(rho u) = 0,   stress = 2 mu (D - div u I / 3),   heat source = beta T DP/Dt.
// The density follows the thermodynamic pressure P. In the acoustically filtered equations that is
// uniform, and in the compressible ones it has the flow's pressure in it.
//
// The mass balance is written for a field, the nearest one to the material's Density. So it
// conserves mass at any step, and the Density may depend on anything. In a closed domain the mean
// of P is an unknown. It keeps the mass: a given one if steady, and else that of the last step.
#include "flow.h"

#include <convecta/advanced/exclusions.h>

namespace convecta {
namespace {

bool read_closure(Setup &setup) {
  return setup.flag("Closed", "No boundary has a given pressure, so the thermodynamic one varies.",
                    false);
}

Field<Scalar> add_density(Setup &setup) {
  FieldOptions options;
  options.is_prepared = true;
  options.evolves = false;
  return setup.unknown<Scalar>("gas density", "kg/m^3", options);
}

enum class Sound { filtered, resolved };

class GasFlow : public Flow {
public:
  void cell(const Point &at, Residual &r) const override {
    Flow::cell(at, r);
    r.gradient(u) -= isotropic(2.0 / 3 * viscous_stress.share(at) * mu(at) * at.divergence(u));
    r.value(u) -= (rho(at) - reference_density) * g(at);
    r.value(density) += carrier.share(at) * (at.value(density) - rho(at));
    if (at.has(T) && (has_sound || (gain && at.is_transient())))
      r.value(T) -= carrier.share(at) * expansion_work(at) * pressure_rate(at);
    if (!gain)
      return;
    if (at.is_transient())
      r.value(*gain) += weighted(at, excess(at));
    else if (mean_density)
      r.value(*gain) += carrier.share(at) * (at.value(density) - *mean_density);
    else
      objection("A steady, closed domain needs this, for its mass.");
  }

protected:
  GasFlow(Setup &setup, Sound sound)
      : GasFlow(setup, sound == Sound::resolved, read_closure(setup)) {}

private:
  GasFlow(Setup &setup, bool has_sound, bool is_closed)
      : Flow(setup, is_closed ? Gauge::forced_zero_mean : Gauge::zero_mean), has_sound(has_sound),
        density(add_density(setup)), T(setup.optional_field<Scalar>("temperature")),
        beta(setup.property("Thermal expansion", "1/K", "Relative gain in volume per degree.")),
        P(setup.number("Thermodynamic pressure", "Pa",
                       has_sound ? "The flow's pressure is the excess over this."
                                 : "In a closed domain, that at the start.",
                       101325, positive)),
        mean_density(setup.optional_number("Mean density", "kg/m^3",
                                           "Of a closed domain at a steady state.", positive)),
        g(setup.coefficient<Vector>("Gravity", "m/s^2", "The acceleration of gravity.", 0)),
        reference_density(has_sound ? 0
                                    : setup.number("Reference density", "kg/m^3",
                                                   "The pressure leaves out its weight.",
                                                   mean_density.value_or(0), non_negative)),
        objection(setup.objection("Mean density")) {
    const bool has_penalty = has_pressure_penalty() || method == Method::reduced_penalty;
    if (has_sound && has_penalty)
      setup.reject("Pressure", refusal("compressible flow", "penalty pressure"));
    if (is_closed && has_penalty)
      setup.reject("Closed", refusal("closed low mach flow", "penalty pressure"));
    if (!is_closed && mean_density)
      setup.reject("Mean density", "This needs Closed = true.");
    if (is_closed)
      gain = setup.global_unknown(setup.name() + " pressure gain", "");
    setup.conserve(density,
                   [this](const Point &at) { return carrier.share(at) * at.value(density); });
    setup.define("Thermodynamic pressure", "Pa", "The one that the density depends on.",
                 [this](const Point &at) {
                   return P * (1 + (gain ? at.value(*gain) : 0)) +
                          (this->has_sound ? at.value(p) : 0);
                 });
    setup.define("Dilatation", "1/s", "The div u that the change of density calls for.",
                 [this](const Point &at) { return at.divergence(u) - excess(at); });
  }

  /// In a particle.
  Real pressure_rate(const Point &at) const {
    const Real uniform = gain && at.is_transient() ? P * at.rate(*gain) : 0;
    return has_sound ? uniform + carrier.material_rate(at, p) : uniform;
  }

  /// beta T, which is 1 for an ideal gas. Without a Thermal expansion, the Density tells it.
  Real expansion_work(const Point &at) const {
    constexpr double relative_step = 4e-3;
    const Real temperature = at.value(T);
    if (beta.exists(at))
      return beta(at) * temperature;
    const auto volume_at = [&](double factor) {
      const auto supposed = at.suppose_value(T, factor * temperature);
      return 1 / rho(at);
    };
    const Real growth = volume_at(1 + relative_step) - volume_at(1 - relative_step);
    return rho(at) * growth / (2 * relative_step);
  }

  Real excess(const Point &at) const override {
    return (carrier.share(at) * at.rate(density) + at.value(u) * at.gradient(density) +
            at.value(density) * at.divergence(u)) /
           rho(at);
  }

  Real weighted(const Point &at, const Real &excess) const override { return rho(at) * excess; }

  bool has_sound;
  Field<Scalar> density, T;
  std::optional<Field<Scalar>> gain; ///< Of the thermodynamic pressure, relative to P.
  Property<Scalar> beta;
  double P;
  std::optional<double> mean_density;
  Coefficient<Vector> g;
  double reference_density;
  std::function<void(const std::string &)> objection;
};

class LowMachFlow : public GasFlow {
public:
  explicit LowMachFlow(Setup &setup) : GasFlow(setup, Sound::filtered) {}
};

CONVECTA_PLUGIN(
    LowMachFlow, "low mach flow",
    "Flow whose density varies widely, without sound. Use its Gravity, and not buoyancy.");

class CompressibleFlow : public GasFlow {
public:
  explicit CompressibleFlow(Setup &setup) : GasFlow(setup, Sound::resolved) {}
};

CONVECTA_PLUGIN(CompressibleFlow, "compressible flow",
                "Slow flow whose density follows its own pressure, with sound and pressure work.");

} // namespace
} // namespace convecta
