// For a boundary condition whose faces affect each other from afar; relay.h has the interface.
#pragma once

#include <convecta/relay.h>

namespace convecta {
inline namespace advanced {

using NonlocalOperator = Relay;

} // namespace advanced
} // namespace convecta
