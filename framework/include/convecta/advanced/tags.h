// A tag is a word that one plugin attaches to a field or to a condition's faces, and another looks
// for. The kernel only passes it on. These are the ones on which the built-in plugins agree.
#pragma once

namespace convecta::plugin_tags {

/// On a scalar field: every condition that is a wall sets it to zero.
constexpr const char *zero_at_walls = "zero at walls";

/// On a field: it jumps where one fluid meets another.
constexpr const char *jumps_between_fluids = "jumps between fluids";

/// On faces: no material crosses them, although the discrete velocity may.
constexpr const char *impermeable = "impermeable";

/// On faces: beyond them lies the mirror image of the case.
constexpr const char *mirror = "mirror";

} // namespace convecta::plugin_tags
