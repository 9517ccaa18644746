// Another name for a NonlocalOperator.
#pragma once

#include <convecta/advanced/nonlocal_operator.h>

namespace convecta {

using Relay = NonlocalOperator;

} // namespace convecta
