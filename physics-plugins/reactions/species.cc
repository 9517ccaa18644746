// Each concentration c obeys  dc/dt + div(c u - D rho grad(c / rho)) = S.
// In a material with a Porosity, c and S are per volume of fluid, and D is that within the pores.
#include <convecta/physics.h>
#include <convecta/upwinding.h>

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
  explicit SpeciesTransport(Setup &setup)
      : u(setup.optional_field<Vector>("velocity")),
        density(setup.optional_field<Scalar>("gas density")), porosity(setup.property("Porosity")),
        rho(setup.property("Density")), eddy_viscosity(setup.property("Eddy viscosity")) {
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
    is_upwinded = setup.flag("SUPG", "Streamline upwinding, for coarse meshes.", false);
    if (is_upwinded)
      setup.use_laplacians();
  }

  void cell(const Point &at, Residual &r) const override {
    const Real share = open_share(at);
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const Field<Scalar> c = fields[k];
      r.value(c) += share * (at.rate(c) - S[k](at)) + at.lagged(at.value(u)) * at.gradient(c) +
                    at.value(c) * at.lagged(at.divergence(u));
      Vector slope = at.gradient(c);
      if (at.has(density))
        slope -= at.value(c) / rho(at) * at.gradient(density);
      r.gradient(c) += diffusivity(at, k) * slope;
    }
  }

  void stabilize(const Point &at, Residual &r) const override {
    for (std::size_t k = 0; is_upwinded && at.has(u) && k < fields.size(); ++k) {
      const Real diffusion = diffusivity(at, k);
      const Field<Scalar> c = fields[k];
      const Real residual = eddy_viscosity.exists(at) ? at.rate(c) + at.value(u) * at.gradient(c)
                                                      : r.value(c) - diffusion * at.laplacian(c);
      r.gradient(c) += residual * at.lagged(upwind_shift(at, at.value(u), diffusion));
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

  Real open_share(const Point &at) const { return porosity.exists(at) ? porosity(at) : 1; }

  Real diffusivity(const Point &at, std::size_t k) const {
    return open_share(at) * D[k](at) +
           (eddy_viscosity.exists(at) ? eddy_viscosity(at) / (rho(at) * schmidt) : 0);
  }

  std::vector<Field<Scalar>> fields;
  Field<Vector> u;
  Field<Scalar> density;
  Property<Scalar> porosity, rho, eddy_viscosity;
  std::vector<Coefficient<Scalar>> D, S;
  double schmidt = 0;
  bool is_upwinded = false;
};

CONVECTA_PLUGIN(SpeciesTransport, "species",
                "Advection and diffusion of any number of substances.");

} // namespace
} // namespace convecta
