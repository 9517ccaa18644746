// The sums through which the built-in plugins meet; see Setup::sum.
#pragma once

namespace convecta::sum_names {

/// J/(m^3 K): what a unit of volume stores beyond rho c, fluid and matrix together.
constexpr const char *added_heat_capacity = "added heat capacity";

/// J/(m^3 K): what a unit of the fluid's volume carries along beyond rho c.
constexpr const char *added_carried_heat_capacity = "added carried heat capacity";

/// The count of those that use these two; see heat_capacity.h.
constexpr const char *energy_equations = "energy equations";

/// J/m^3: the heat in a unit of the fluid's volume, but for a constant.
constexpr const char *carried_enthalpy = "carried enthalpy";

/// W/m^3: the work that becomes heat, beyond that of the total stress on the velocity gradient. A
/// drag adds its work here, and a flow takes off that of its pressure.
constexpr const char *dissipation = "dissipation";

/// W/m^3: the work of plastic flow and creep. In a solid on a fixed mesh it is per undeformed
/// volume.
constexpr const char *plastic_power = "plastic power";

/// 1/s: the div u of a flow that is given.
constexpr const char *dilatation = "dilatation";

} // namespace convecta::sum_names
