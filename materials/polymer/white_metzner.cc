// An upper convected Maxwell mode whose viscosity follows any law (Reddy and Gartling 6.5.17). Its
// relaxation time is  eta / G,  or follows a law of its own.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class WhiteMetzner : public PolymerLaw {
public:
  explicit WhiteMetzner(Setup &setup)
      : PolymerLaw(setup, WithoutLists()),
        eta(setup.nested_property("Viscosity", "Pa s", "Of the polymer.", positive)),
        G(setup.optional_number("Modulus", "Pa", "In place of Relaxation time.", positive)) {
    if (!G)
      lambda =
          setup.nested_property("Relaxation time", "s", "Unless a Modulus is given.", non_negative);
    else if (setup.is_set("Relaxation time"))
      setup.reject("Modulus", "Give either Modulus or Relaxation time.");
    stays_in_plane = true;
  }

  Mode mode(const Point &at, unsigned index) const override {
    return {index, eta(at), G ? eta(at) / *G : (*lambda)(at), 0};
  }

  bool has_constant_modulus() const override { return G.has_value(); }

  SymmetricTensor relaxation(const Point & /*at*/, const Mode & /*mode*/,
                             const SymmetricTensor &s) const override {
    return s;
  }

private:
  Property<Scalar> eta;
  std::optional<double> G;
  std::optional<Property<Scalar>> lambda;
};

CONVECTA_PLUGIN(WhiteMetzner, "white metzner",
                "A Polymer whose viscosity and relaxation time follow the shear rate.");

} // namespace
} // namespace convecta
