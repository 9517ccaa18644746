// Whole files, and where the program's own are.
#pragma once

#include <convecta/advanced/errors.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <ostream>
#include <vector>

namespace convecta {
inline namespace advanced {

/// The folder `lib`. All else of an installation is found from here.
std::filesystem::path library_folder();

/// That of the built-in plugins and the compiler flags which match the kernel's instructions.
std::filesystem::path plugin_folder();

/// Where work is kept for later runs: CONVECTA_CACHE, or else a folder with this name in the user's
/// cache. None if the environment tells of neither.
std::optional<std::filesystem::path> cache_folder(const std::string &name);

/// That of the examples and scripts.
inline std::filesystem::path shared_folder() {
  return (library_folder() / ".." / "share" / "convecta").lexically_normal();
}

/// A path that a user wrote at this origin, as seen from the working folder. Backslashes count as
/// separators if there is no file with them in its name.
std::filesystem::path relative_path(const std::string &written, const Origin &origin);

/// The absolute form of that.
std::string resolve_path(const std::string &path, const Origin &origin);

/// None if it cannot be read.
std::optional<std::string> read_file(const std::filesystem::path &path);

/// A file of the user's. Throws if it cannot be read, or is larger than the limit.
std::string read_input(const std::filesystem::path &path, std::size_t most_megabytes,
                       const Origin &asked_at);

/// Makes a folder and its parents, unless they exist. Throws if it cannot be written to.
void make_folder(const std::filesystem::path &folder, const Origin &asked_at = {});

/// The file takes its name only when it is complete, so a failure leaves an older one as it was.
void write_text_file(const std::filesystem::path &path,
                     const std::function<void(std::ostream &)> &write);

/// Writes pieces from an offset on, so that several ranks can share a file. The flags are those of
/// open(). If `durably`, it waits until they are on the disk; that also serves for a folder.
void write_at(const std::filesystem::path &path, int flags, std::size_t offset,
              const std::vector<std::string> &pieces, bool durably);

} // namespace advanced
} // namespace convecta
