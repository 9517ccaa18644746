// Writing a whole file.
#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

namespace convecta::internal {

/// The file takes its name only when it is complete, so a failure leaves an older one as it was.
void write_text_file(const std::filesystem::path &path,
                     const std::function<void(std::ostream &)> &write);

} // namespace convecta::internal
