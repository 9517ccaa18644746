#include "runtime/files.h"

#include "runtime/errors.h"
#include "runtime/text.h"

#include <dlfcn.h>

#include <fstream>
#include <sstream>

namespace convecta::internal {

std::filesystem::path library_folder() {
  Dl_info kernel{};
  dladdr(reinterpret_cast<void *>(&library_folder), &kernel);
  return std::filesystem::canonical(kernel.dli_fname).parent_path();
}

std::optional<std::string> read_file(const std::filesystem::path &path) {
  std::error_code ignored;
  std::ifstream in(path, std::ios::binary);
  if (!in || std::filesystem::is_directory(path, ignored))
    return std::nullopt;
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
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

} // namespace convecta::internal
