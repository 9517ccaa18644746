// Files to which many ranks each write a part. A file for each rank would swamp a cluster's file
// system.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

namespace convecta::output_formats {

/// Each run of ranks fills one file: the head, their parts in order, and the tail. A run whose
/// parts are all empty makes none. Returns the numbers of the files. As with write_text_file, a
/// file takes its name only when it is complete. Collective.
std::vector<unsigned>
write_shared_files(const std::function<std::filesystem::path(unsigned)> &path_of,
                   const std::string &head, std::string part, const std::string &tail);

} // namespace convecta::output_formats
