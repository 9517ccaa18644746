// Contact between two solids. The stress of the first gives the force, which acts on both.
#include "contact_law.h"

namespace convecta {
namespace {

class BodyContact : public BoundaryCondition {
public:
  explicit BodyContact(BoundarySetup &setup)
      : law(
            setup, [this](const Point &at) { return touch(at); }, 0.5),
        facing(setup.face_each_other(law.d)) {}

  void facing_terms(const Point &at, Residual &r, Residual &other) const override {
    const ContactLaw::Exchange now = law.exchange(at, touch(at).value());
    r.value(law.d) -= now.force;
    other.value(law.d) += now.force;

    const bool heats_own = at.has(law.T),
               heats_other = at.opposite(facing).value().has_field[law.T.index] != 0;
    const Real share = !heats_other ? Real(1)
                       : !heats_own ? Real(0)
                                    : law.heat_share(at),
               flux = heats_own && heats_other && law.conducts()
                          ? law.conductance(at, now) * (at.value(law.T) - at.outside(law.T))
                          : 0;
    if (heats_own)
      r.value(law.T) += flux - share * now.friction_heat;
    if (heats_other)
      other.value(law.T) -= flux + (1 - share) * now.friction_heat;
  }

private:
  std::optional<ContactLaw::Touch> touch(const Point &at) const {
    const std::optional<Opposite> &opposite = at.opposite(facing);
    if (!opposite)
      return std::nullopt;
    const Vector normal(opposite->normal);
    return ContactLaw::Touch{-(opposite->separation * normal), normal, opposite->slip};
  }

  ContactLaw law;
  Facing facing;
};

CONVECTA_PLUGIN(BodyContact, "contact",
                "Contact between two boundaries of solids, with friction and heat. Name the softer "
                "or finer one first.");

} // namespace
} // namespace convecta
