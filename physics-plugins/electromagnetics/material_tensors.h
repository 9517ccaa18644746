// The conductivity and the reluctivity of a material, either of which may be a tensor.
#pragma once

#include <convecta/electromagnetic.h>
#include <convecta/setup.h>

namespace convecta {

class ElectricConductivity {
public:
  explicit ElectricConductivity(Setup &setup)
      : sigma(setup.property<Tensor>("Electric conductivity", "S/m",
                                     "Current density per electric field.", non_negative)),
        objection(setup.objection("Model")) {}

  bool conducts(const Point &at) const { return sigma.exists(at) && mean(at) > 0; }
  Real mean(const Point &at) const { return trace(sigma(at)) / 3; }

  Vector current(const Point &at, const Vector &E) const {
    if (E[2] != 0 && sigma(at)[2][2] == 0 && mean(at) > 0)
      objection("A current across the plane needs a third Electric conductivity that is not zero.");
    return sigma(at) * E;
  }

  /// The field that drives a current. None flows where the material does not conduct.
  Vector field(const Point &at, const Vector &J) const {
    constexpr double least_share = 1e-14;
    return invert(sigma(at) + Tensor(isotropic(least_share * mean(at)))) * J;
  }

private:
  Property<Tensor> sigma;
  std::function<void(const std::string &)> objection;
};

class Reluctivity {
public:
  explicit Reluctivity(Setup &setup)
      : mu(setup.property<Tensor>("Relative permeability", "",
                                  "If it is not 1. It may depend on flux_density.", positive)),
        curve(setup.property("Field strength", "A/m",
                             "In place of that, a B-H curve: H as a function of flux_density.",
                             non_negative)),
        size(setup.property("Flux density")) {}

  /// H for a flux density.
  Vector operator()(const Point &at, const Vector &B) const {
    if (curve.exists(at) || !mu.exists(at))
      return along_x(at) * B;
    Tensor own = mu(at);
    if (own[0][1] == 0 && own[1][0] == 0 && own[0][2] == 0 && own[2][0] == 0 && own[1][2] == 0 &&
        own[2][1] == 0)
      return Vector({B[0] / own[0][0], B[1] / own[1][1], B[2] / across(at)}) / vacuum_permeability;
    own[2][2] = across(at);
    return invert(own) * B / vacuum_permeability;
  }

  /// Maxwell's stress  H B - H . B I / 2  times the normal, as a mean over a cycle.
  Vector traction(const Point &at, const Wave &B) const {
    return cycle_mean(B, B, [&](const Vector &b, const Vector & /*same*/) {
      const Vector H = (*this)(at, b);
      return Vector((b * at.normal()) * H - (H * b) / 2 * at.normal());
    });
  }

  Real along_x(const Point &at) const {
    if (curve.exists(at))
      return curve(at) / size(at);
    return 1 / (vacuum_permeability * (mu.exists(at) ? mu(at)[0][0] : 1));
  }

  /// The relative permeability along z. A tensor of the plane has that along x there.
  Real across(const Point &at) const {
    return !mu.exists(at) ? 1 : mu(at)[2][2] != 0 ? mu(at)[2][2] : mu(at)[0][0];
  }

  bool is_nonlinear(const Point &at) const {
    return curve.exists(at) || (mu.exists(at) && mu.depends_on(at, size));
  }

  bool is_vacuum(const Point &at) const {
    return !curve.exists(at) && (!mu.exists(at) || mu(at) == Tensor(isotropic(1)));
  }

private:
  Property<Tensor> mu;
  Property<Scalar> curve, size;
};

} // namespace convecta
