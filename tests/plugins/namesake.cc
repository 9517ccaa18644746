// A law with the name of a built-in one.
#include <convecta/material.h>

namespace convecta {
namespace {

class Namesake : public MaterialLaw {
public:
  explicit Namesake(Setup & /*setup*/) {}

  Real value(const Point & /*at*/) const override { return 7; }
};

CONVECTA_PLUGIN(Namesake, "Power-Law", "Always 7.");

} // namespace
} // namespace convecta
