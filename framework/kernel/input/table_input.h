// One subsection of Tables.
#pragma once

#include "input/section.h"
#include "input/table.h"

namespace convecta::internal {

/// The file is read only once, however often this is called for the section.
std::shared_ptr<const Table> read_table(Section &section);

} // namespace convecta::internal
