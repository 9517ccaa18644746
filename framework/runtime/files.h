// Whole files, and where the program's own are.
#pragma once

#include "runtime/errors.h"

#include <filesystem>
#include <functional>
#include <optional>
#include <ostream>

namespace convecta::internal {

/// The folder of the kernel's library. All else of an installation is found from here.
std::filesystem::path library_folder();

/// None if it cannot be read.
std::optional<std::string> read_file(const std::filesystem::path &path);

/// A file of the user's. Throws if it cannot be read, or is larger than the limit.
std::string read_input(const std::filesystem::path &path, std::size_t most_megabytes,
                       const Origin &asked_at);

/// The file takes its name only when it is complete, so a failure leaves an older one as it was.
void write_text_file(const std::filesystem::path &path,
                     const std::function<void(std::ostream &)> &write);

} // namespace convecta::internal
