#include "elastic_response.h"

#include <convecta/advanced/roots.h>
#include <convecta/flow_rule.h>

namespace convecta {

ElasticResponse::Result ElasticResponse::operator()(const Point &at, SymmetricTensor strain,
                                                    Strain kind) const {
  const auto respond = [&, &own = law(at)] {
    return kind == Strain::logarithmic ? own.respond_to_log_strain(at, strain)
                                       : own.respond(at, strain);
  };
  if (is_plane_stress) {
    const auto misfit = [&](const Real &across) {
      strain[2][2] = across;
      const ElasticLaw::Response response = respond();
      return response.compliance * response.stress[2][2] +
             response.dilation * response.direction[2][2];
    };
    const double tolerance = law(at).has_finite_strain() ? 1e-9 * norm(strain).value() : HUGE_VAL;
    // Green's strain stays above -1/2.
    strain[2][2] =
        roots::newton(misfit, 0, tolerance, kind == Strain::of_the_law ? -0.5 : -HUGE_VAL);
  }
  const ElasticLaw::Response response = respond();
  Real p;
  if (pressure)
    p = at.value(*pressure);
  else if (is_plane_stress && response.direction[2][2] != 0)
    p = response.stress[2][2] / response.direction[2][2];
  else if (response.compliance != 0)
    p = -response.dilation / response.compliance;
  else
    poor_element("An incompressible solid needs Element = displacement pressure.");
  return {response.stress - p * response.direction, response.dilation + response.compliance * p,
          strain[2][2]};
}

Real ElasticResponse::modulus(const Point &at) const {
  constexpr double probe = 1e-4;
  Real greatest = 0;
  for (unsigned axis = 0; axis < (is_plane_stress ? 2 : 3); ++axis) {
    SymmetricTensor strain;
    strain[axis][axis] = probe;
    const Real rise = (*this)(at, strain, Strain::of_the_law).stress[axis][axis] -
                      (*this)(at, -strain, Strain::of_the_law).stress[axis][axis];
    greatest = max(greatest, rise / (2 * probe));
  }
  return greatest;
}

void show_stresses(Setup &setup, const std::function<SymmetricTensor(const Point &)> &stress,
                   bool with_components) {
  const std::array<std::string, 6> names = {"xx", "yy", "zz", "xy", "xz", "yz"};
  for (unsigned i = 0; with_components && i < (setup.has_three_components() ? 6 : 4); ++i)
    setup.show("Stress " + names[i], "Pa", "Of Cauchy's stress.",
               [stress, i](const Point &at) { return stress(at).access_raw_entry(i); });
  setup.show("Von Mises stress", "Pa", "sqrt(3/2 dev(stress) : dev(stress)).",
             [stress](const Point &at) { return von_mises_of(stress(at)); });
}

} // namespace convecta
