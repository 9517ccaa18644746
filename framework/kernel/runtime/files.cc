#include <convecta/advanced/files.h>

#include <convecta/advanced/errors.h>
#include <convecta/advanced/process.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace convecta {
inline namespace advanced {
namespace {

std::filesystem::path kernel_folder() {
  Dl_info kernel{};
  dladdr(reinterpret_cast<void *>(&library_folder), &kernel);
  return std::filesystem::canonical(kernel.dli_fname).parent_path();
}

} // namespace

/// A kernel for further instructions lies in lib/glibc-hwcaps/LEVEL.
std::filesystem::path library_folder() {
  const std::filesystem::path own = kernel_folder(), above = own.parent_path();
  return above.filename() == "glibc-hwcaps" ? above.parent_path() : own;
}

std::filesystem::path plugin_folder() { return kernel_folder() / "convecta"; }

std::optional<std::filesystem::path> cache_folder(const std::string &name) {
  if (const std::string own = environment_variable("CONVECTA_CACHE"); !own.empty())
    return std::filesystem::absolute(own);
  if (const std::string all = environment_variable("XDG_CACHE_HOME"); !all.empty())
    return std::filesystem::path(all) / "convecta" / name;
  if (const std::string home = environment_variable("HOME"); !home.empty())
    return std::filesystem::path(home) / ".cache" / "convecta" / name;
  return std::nullopt;
}

std::filesystem::path relative_path(const std::string &written, const Origin &origin) {
  const std::filesystem::path folder =
      origin.line == 0 ? std::filesystem::path() : std::filesystem::path(origin.file).parent_path();
  std::string path = unquoted(written);
  if (path.empty())
    throw InputError(origin, "A path is missing.");
  if (std::error_code ignored; !std::filesystem::exists(folder / path, ignored))
    std::replace(path.begin(), path.end(), '\\', '/');
  return folder / path;
}

std::string resolve_path(const std::string &path, const Origin &origin) {
  return std::filesystem::absolute(relative_path(path, origin)).string();
}

std::optional<std::string> read_file(const std::filesystem::path &path) {
  std::error_code error;
  std::ifstream in(path, std::ios::binary);
  if (!in || std::filesystem::is_directory(path, error))
    return std::nullopt;
  // A pipe has no size, and a file may grow, so this reads until there is no more.
  constexpr std::size_t chunk = 1 << 16;
  std::string text;
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error)
    text.reserve(size + chunk);
  while (in) {
    const std::size_t before = text.size();
    text.resize(before + chunk);
    in.read(text.data() + before, chunk);
    text.resize(before + in.gcount());
  }
  return text;
}

std::string read_input(const std::filesystem::path &path, std::size_t most_megabytes,
                       const Origin &asked_at) {
  std::error_code error;
  std::ifstream in(path, std::ios::binary);
  if (!in || std::filesystem::is_directory(path, error))
    throw InputError(asked_at, "Cannot read the file " + in_quotes(path) + ".");
  // A pipe has no size, so it is counted as it comes.
  const std::size_t limit = most_megabytes * 1000000,
                    size = std::filesystem::file_size(path, error);
  std::string bytes, piece(1 << 16, 0);
  const bool fits = error || size <= limit;
  bytes.reserve(error || !fits ? 0 : size);
  while (fits && bytes.size() <= limit &&
         in.read(piece.data(), static_cast<std::streamsize>(piece.size())).gcount() > 0)
    bytes.append(piece, 0, in.gcount());
  if (!fits || bytes.size() > limit)
    throw InputError(asked_at, in_quotes(path) + formatted(" is larger than the limit of %zu MB.",
                                                           most_megabytes));
  if (in.bad())
    throw InputError(asked_at, "Cannot read the file " + in_quotes(path) + " to its end.");
  return bytes;
}

void make_folder(const std::filesystem::path &folder, const Origin &asked_at) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error || access(folder.c_str(), W_OK) != 0)
    throw InputError(asked_at, "Cannot write to a folder " + in_quotes(folder) + ".");
}

void write_text_file(const std::filesystem::path &path,
                     const std::function<void(std::ostream &)> &write) {
  const std::filesystem::path draft = path.string() + ".part";
  std::ofstream out(draft);
  std::error_code error;
  try {
    if (out)
      write(out);
  } catch (const std::exception &) {
    // deal.II answers a failed stream with a page of text.
    if (out)
      throw;
  }
  out.close();
  if (out)
    std::filesystem::rename(draft, path, error);
  if (!out || error) {
    std::filesystem::remove(draft, error);
    throw RunError("Cannot write " + in_quotes(path) + ".");
  }
}

void write_at(const std::filesystem::path &path, int flags, std::size_t offset,
              const std::vector<std::string> &pieces, bool durably) {
  const int file = open(path.c_str(), flags | O_CLOEXEC, 0666);
  bool is_fine = file >= 0;
  for (const std::string &piece : pieces)
    for (std::size_t done = 0; is_fine && done < piece.size();) {
      const ssize_t count =
          pwrite(file, &piece[done], piece.size() - done, static_cast<off_t>(offset));
      is_fine = count > 0;
      done += count;
      offset += count;
    }
  // Some file systems cannot be asked to.
  is_fine = is_fine && (!durably || fsync(file) == 0 || errno == EINVAL);
  const int error = errno;
  if (close(file) != 0 || !is_fine)
    throw RunError(std::strerror(is_fine ? errno : error));
}

} // namespace advanced
} // namespace convecta
