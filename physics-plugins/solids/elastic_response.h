// The stress that a material's elastic law gives, with a pressure unknown or in plane stress.
#pragma once

#include <convecta/elastic_law.h>

namespace convecta {

class ElasticResponse {
public:
  explicit ElasticResponse(Setup &setup)
      : laws(setup.laws<ElasticLaw>("Elasticity", "It is an elastic law, such as hooke.")),
        poor_element(setup.objection("Element")) {}

  const ElasticLaw &law(const Point &at) const { return *laws.all[laws.index(at)]; }

  /// That of ElasticLaw::respond, or the logarithmic one.
  enum class Strain { of_the_law, logarithmic };

  struct Result {
    SymmetricTensor stress;
    Real misfit; ///< Of the equation of the pressure.
    Real across; ///< The strain across the plane.
  };
  Result operator()(const Point &at, SymmetricTensor strain, Strain kind) const;

  /// See Solid::elastic_modulus.
  Real modulus(const Point &at) const;

  const Laws<ElasticLaw> laws;
  std::optional<Field<Scalar>> pressure;
  bool is_plane_stress = false;

private:
  std::function<void(const std::string &)> poor_element;
};

/// Offers the components of Cauchy's stress, unless a field has them, and that of von Mises.
void show_stresses(Setup &setup, const std::function<SymmetricTensor(const Point &)> &stress,
                   bool with_components = true);

} // namespace convecta
