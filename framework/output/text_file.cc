#include "output/text_file.h"

#include "runtime/errors.h"
#include "runtime/text.h"

#include <fstream>

namespace convecta::internal {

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
