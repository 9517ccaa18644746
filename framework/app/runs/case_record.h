// The settings on which a solution depends, as a checkpoint keeps them.
#pragma once

#include "app/case.h"

namespace convecta::internal {

void record_case(const Case &problem, const PluginSet &plugins, Archive &archive);

/// The paths of the settings that are no longer as recorded. None if the archive has no record.
std::optional<std::vector<std::string>>
changed_settings(const Case &problem, const PluginSet &plugins, const Archive &archive);

} // namespace convecta::internal
