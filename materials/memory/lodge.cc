// stress = integral( m(s) (B - I) ds )  (Reddy and Gartling 6.5.22)
#include <convecta/polymer.h>

namespace convecta {
namespace {

struct Lodge : IntegralPolymerLaw {
  using IntegralPolymerLaw::IntegralPolymerLaw;
};

CONVECTA_PLUGIN(
    Lodge, "lodge",
    "An integral Polymer. With an exponential memory it is the upper convected Maxwell fluid.");

} // namespace
} // namespace convecta
