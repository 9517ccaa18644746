// Each concentration c obeys  d(phi c)/dt + div(c u - phi D rho grad(c / rho)) = phi S.
// In a material with a Porosity phi, c and S are per volume of fluid, and D is that within the
// pores.
#include <convecta/carrier.h>
#include <convecta/common_entries.h>
#include <convecta/physics.h>

#include <cctype>

namespace convecta {
namespace {

bool is_word(const std::string &name) {
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         std::all_of(name.begin(), name.end(),
                     [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

class SpeciesTransport : public Physics {
public:
  explicit SpeciesTransport(Setup &setup) : carrier(setup), rho(setup.property("Density")) {
    for (const std::string &name :
         setup.list("Names", "Each becomes a field, in amount per volume.")) {
      if (setup.has_field(name))
        setup.reject("Names", "There is already a field \"" + name +
                                  "\". Letter case does not tell names apart.");
      setup.require(is_word(name) && (name.size() > 1 || name.find_first_of("xyzt") != 0), "Names",
                    "A name has letters, digits and underscores, starts with a letter, "
                    "and is not x, y, z or t.");
      fields.push_back(setup.unknown<Scalar>(setup.is_described() ? "NAME" : name, "mol/m^3"));
    }
    D = per_species(setup, "Diffusivity", "m^2/s", required, non_negative);
    S = per_species(setup, "Source", "mol/(m^3 s)", 0, {});
    schmidt = setup.number("Turbulent Schmidt number", "", "Eddy viscosity over eddy diffusivity.",
                           0.7, positive);
    const bool is_upwinded = entries::wants_upwinding(setup);
    for (std::size_t k = 0; k < fields.size(); ++k) {
      setup.conserve(fields[k], [this, k](const Point &at) { return amount(at, k); });
      if (setup.watch_bounds(fields[k], maximum_principle(k)) || is_upwinded)
        setup.upwind(fields[k],
                     [this, k](const Point &at) { return carrier.upwind_shift(at, D[k](at)); });
    }
  }

  void cell(const Point &at, Residual &r) const override {
    const Real share = carrier.share(at);
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const Field<Scalar> c = fields[k];
      r.value(c) += carrier.share_may_change(at) && at.n_past_states() > 0
                        ? at.rate_of([&] { return amount(at, k); })
                        : share * at.rate(c);
      r.value(c) += at.lagged(carrier.flux(at)) * at.gradient(c) +
                    at.value(c) * at.lagged(at.divergence(carrier.u)) - share * S[k](at);
      Vector slope = at.gradient(c);
      if (carrier.is_gas(at))
        slope -= at.value(c) / rho(at) * at.gradient(carrier.gas_density);
      r.gradient(c) += (share * D[k](at) + carrier.eddy_viscosity(at) / schmidt) * slope;
    }
  }

private:
  std::vector<Coefficient<Scalar>> per_species(Setup &setup, const std::string &name,
                                               const std::string &unit, const Default &value,
                                               Range range) const {
    auto list =
        setup.coefficients(name, unit, "One for all species, or one for each.", 0, value, range);
    if (list.size() != 1 && list.size() != fields.size())
      setup.reject(name, "Give one value, or one for each species.");
    list.resize(fields.size(), list[0]);
    return list;
  }

  MaximumPrinciple maximum_principle(std::size_t k) const {
    return {[this, k](const Point &at) {
              return carrier.share(at) * (D[k](at) + carrier.cell_diffusivity(at));
            },
            [this, k](const Point &at) { return at.value(fields[k]) * carrier.excess(at); }};
  }

  Real amount(const Point &at, std::size_t k) const {
    return carrier.share(at) * at.value(fields[k]);
  }

  std::vector<Field<Scalar>> fields;
  Carrier carrier;
  Property<Scalar> rho;
  std::vector<Coefficient<Scalar>> D, S;
  double schmidt = 0;
};

CONVECTA_PLUGIN(SpeciesTransport, "species",
                "Advection and diffusion of any number of substances.");

} // namespace
} // namespace convecta
