// What electric and magnetic fields do to heat, fluids and solids (Reddy and Gartling 7.6).
#include "totals.h"

#include <convecta/elastic_law.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class JouleHeating : public Physics {
public:
  explicit JouleHeating(Setup &setup) : T(setup.field<Scalar>("temperature")), totals(setup) {}

  void cell(const Point &at, Residual &r) const override { r.value(T) -= totals.joule_heat(at); }

private:
  Field<Scalar> T;
  Totals totals;
};

CONVECTA_PLUGIN(JouleHeating, "joule heating",
                "The heat of all currents; in a harmonic field, its mean over a cycle.");

/// A force per volume, on a fluid or else on a solid. The electric potential lives on a solid's
/// undeformed shape, so its field and its current turn with the deformation gradient F.
class BodyForce : public Physics {
public:
  explicit BodyForce(Setup &setup)
      : u(setup.optional_field<Vector>("velocity")),
        d(setup.optional_field<Vector>("displacement")), solids(setup.peers<Solid>()) {
    setup.require(setup.has_field("velocity") || setup.has_field("displacement"), "Model",
                  "This needs a flow or a solid before it under Physics.");
  }

  void cell(const Point &at, Residual &r) const final {
    Tensor F(isotropic(1));
    solids.for_each(at, [&](const Solid &solid) { F = solid.deformation(at); });
    if (at.has(u))
      r.value(u) -= force(at, nullptr);
    else if (at.has(d))
      r.value(d) -= at.homotopy_parameter() * force(at, &F);
  }

private:
  virtual Vector force(const Point &at, const Tensor *F) const = 0;

  Field<Vector> u, d;
  Peers<Solid> solids;
};

class LorentzForce : public BodyForce {
public:
  explicit LorentzForce(Setup &setup) : BodyForce(setup), totals(setup) {}

private:
  Vector force(const Point &at, const Tensor *F) const override {
    return totals.lorentz_force(at, F);
  }

  Totals totals;
};

CONVECTA_PLUGIN(LorentzForce, "lorentz force",
                "J x B on a fluid or a solid; in a harmonic field, its mean over a cycle.");

class ElectricForce : public BodyForce {
public:
  explicit ElectricForce(Setup &setup)
      : BodyForce(setup), V(setup.field<Scalar>("electric potential")),
        rho(setup.property("Charge density")) {}

private:
  Vector force(const Point &at, const Tensor *F) const override {
    return -rho(at) * (F != nullptr ? Vector(at.gradient(V) * invert(*F)) : at.gradient(V));
  }

  Field<Scalar> V;
  Property<Scalar> rho;
};

CONVECTA_PLUGIN(ElectricForce, "electric force",
                "The force on the Charge density of a fluid or a solid.");

/// The field lives on the undeformed shape, so it works with the second stress of Piola and
/// Kirchhoff.
SymmetricTensor material_stress(const Point &at, const Solid &solid) {
  const Tensor F = solid.deformation(at);
  return determinant(F) * transformed(invert(F), solid.stress(at));
}

/// The free strain  d' E,  and the polarization  d : stress,  of a material that is poled along p.
class Piezoelectricity : public Physics, public FreeStrain {
public:
  explicit Piezoelectricity(Setup &setup)
      : V(setup.field<Scalar>("electric potential")), solids(setup.peers<Solid>()),
        poling(setup.coefficient<Vector>("Poling", "", "Its direction.")),
        d33(setup.coefficient("d33", "m/V", "The strain along the poling, per field along it.")),
        d31(setup.coefficient("d31", "m/V", "That across it.", 0)),
        d15(setup.coefficient("d15", "m/V", "The angle of shear, per field across the poling.",
                              0)) {
    setup.field<Vector>("displacement");
  }

  void cell(const Point &at, Residual &r) const override {
    solids.for_each(at, [&](const Solid &solid) {
      const SymmetricTensor stress = material_stress(at, solid);
      const Vector p = axis(at), traction = stress * p;
      const Real along = traction * p;
      r.gradient(V) -= (d33(at) * along + d31(at) * (trace(stress) - along)) * p +
                       d15(at) * (traction - along * p);
    });
  }

  SymmetricTensor strain(const Point &at) const override {
    const Vector p = axis(at), E = -at.gradient(V);
    const Real along = E * p;
    return isotropic(d31(at) * along) +
           symmetrize(
               outer_product((d33(at) - d31(at)) * along * p + d15(at) * (E - along * p), p));
  }

private:
  Vector axis(const Point &at) const { return poling(at) / norm(poling(at)); }

  Field<Scalar> V;
  Peers<Solid> solids;
  Coefficient<Vector> poling;
  Coefficient<Scalar> d33, d31, d15;
};

CONVECTA_PLUGIN(Piezoelectricity, "piezoelectricity",
                "Couples electrostatics and elasticity. Give the permittivity at no stress, and "
                "the moduli at no field.");

/// The free strain  a X X + b (X . X I - X X)  of an isotropic solid in a field X.
class Striction : public Physics, public FreeStrain {
protected:
  Striction(Setup &setup, const std::string &unit, const std::string &field)
      : a(setup.coefficient("Longitudinal", unit,
                            "The strain along the " + field + ", over its square.")),
        b(setup.coefficient("Transverse", unit,
                            "That across it. Minus half of the other keeps the volume.")) {
    setup.field<Vector>("displacement");
  }

  SymmetricTensor strain_in(const Point &at, const Vector &X) const {
    return (a(at) - b(at)) * symmetrize(outer_product(X, X)) + isotropic(b(at) * (X * X));
  }

  Coefficient<Scalar> a, b;
};

/// The polarization is the derivative of  stress : strain  by E.
class Electrostriction : public Striction {
public:
  explicit Electrostriction(Setup &setup)
      : Striction(setup, "m^2/V^2", "electric field"), V(setup.field<Scalar>("electric potential")),
        solids(setup.peers<Solid>()) {}

  void cell(const Point &at, Residual &r) const override {
    solids.for_each(at, [&](const Solid &solid) {
      const SymmetricTensor stress = material_stress(at, solid);
      const Vector &slope = at.gradient(V);
      r.gradient(V) += 2 * (a(at) - b(at)) * (stress * slope) + 2 * b(at) * trace(stress) * slope;
    });
  }

  SymmetricTensor strain(const Point &at) const override { return strain_in(at, at.gradient(V)); }

private:
  Field<Scalar> V;
  Peers<Solid> solids;
};

CONVECTA_PLUGIN(
    Electrostriction, "electrostriction",
    "A strain with the square of the electric field, and the polarization that stress causes.");

class Magnetostriction : public Striction {
public:
  explicit Magnetostriction(Setup &setup)
      : Striction(setup, "1/T^2", "flux density"), A(setup), totals(setup) {}

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  SymmetricTensor strain(const Point &at) const override {
    const Wave B = totals.flux_density(at);
    return cycle_mean(B, B,
                      [&](const Vector &X, const Vector & /*same*/) { return strain_in(at, X); });
  }

private:
  Magnetics A;
  Totals totals;
};

CONVECTA_PLUGIN(Magnetostriction, "magnetostriction",
                "A strain with the square of the flux density. Its factors may depend on "
                "flux_density, to saturate.");

} // namespace
} // namespace convecta
