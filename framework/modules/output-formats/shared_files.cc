#include "shared_files.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <fcntl.h>

#include <numeric>

namespace convecta::output_formats {

std::vector<unsigned>
write_shared_files(const std::function<std::filesystem::path(unsigned)> &path_of,
                   const std::string &head, std::string part, const std::string &tail) {
  constexpr unsigned ranks_per_file = 64;
  const std::vector<double> sizes = ranks::concatenate({static_cast<double>(part.size())});
  const auto bytes_between = [&](unsigned begin, unsigned end) {
    return static_cast<std::size_t>(
        std::accumulate(sizes.begin() + begin, sizes.begin() + std::min(end, ranks::count()), 0.0));
  };
  std::vector<unsigned> numbers;
  for (unsigned first = 0; first < ranks::count(); first += ranks_per_file)
    if (bytes_between(first, first + ranks_per_file) > 0)
      numbers.push_back(first / ranks_per_file);

  const unsigned number = ranks::mine() / ranks_per_file, first = number * ranks_per_file;
  const std::size_t total = bytes_between(first, first + ranks_per_file);
  const std::filesystem::path path = path_of(number), draft = path.string() + ".part";
  const auto stage = [&](bool takes_part, const std::function<void()> &work) {
    ranks::together([&] {
      try {
        if (takes_part && total > 0)
          work();
      } catch (const std::exception &error) {
        std::error_code ignored;
        std::filesystem::remove(draft, ignored);
        throw RunError("Cannot write " + in_quotes(path) + ": " + error.what() + ".");
      }
    });
  };
  stage(ranks::mine() == first, [&] {
    write_at(draft, O_WRONLY | O_CREAT | O_TRUNC, 0, {head}, false);
    write_at(draft, O_WRONLY, head.size() + total, {tail}, false);
  });
  std::vector<std::string> pieces;
  pieces.push_back(std::move(part));
  stage(true, [&] {
    write_at(draft, O_WRONLY, head.size() + bytes_between(first, ranks::mine()), pieces, false);
  });
  stage(ranks::mine() == first, [&] { std::filesystem::rename(draft, path); });
  return numbers;
}

} // namespace convecta::output_formats
