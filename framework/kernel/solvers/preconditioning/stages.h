// Fields of which some do not act back on others, so that they can be factorized apart.
#pragma once

#include <vector>

namespace convecta::internal {

/// For a table of which field's equations depend on which field: the stage of each, counted from
/// 0, so that none depends on a later stage.
std::vector<unsigned> stages_of_fields(std::vector<std::vector<bool>> depends_on);

} // namespace convecta::internal
