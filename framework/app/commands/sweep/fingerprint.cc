#include "app/commands/sweep/fingerprint.h"

#include "version.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <set>
#include <sstream>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// Adds the hash of each file that a line of this text names, as the value of an entry or as an
/// include, and so on for the texts among them.
void add_named_files(const std::string &text, const fs::path &folder, std::set<fs::path> &seen,
                     std::string &hashes) {
  static const std::set<fs::path> with_includes = {".prm", ".geo", ".inp", ".cc", ".cpp",
                                                   ".cxx", ".h",   ".hh",  ".hpp"};
  constexpr std::string_view include = "include";
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    line = trimmed(line);
    if (line.find_first_of("=\"") == std::string::npos && line.size() > include.size() &&
        folded(line.substr(0, include.size())) == include)
      line[include.size()] = '=';
    // Most lines of a mesh hold only numbers.
    if (line.find_first_not_of("0123456789+-.,eE \t") == std::string::npos)
      continue;
    const std::vector<std::string> words = split(line, "=,;#\"");
    if (words.empty() || folded(words[0]) == "set output directory")
      continue;
    const bool is_include = folded(line).find(include) <= 1;
    for (const std::string &word : words) {
      std::error_code ignored;
      fs::path path = fs::weakly_canonical(folder / word, ignored);
      if (fs::is_directory(path, ignored))
        path /= "checkpoint";
      if (word.empty() || !fs::is_regular_file(path, ignored) || !seen.insert(path).second)
        continue;
      const std::string content = read_file(path).value_or("");
      hashes += hash_of(content);
      if (is_include || with_includes.count(path.extension()) > 0)
        add_named_files(content, path.parent_path(), seen, hashes);
    }
  }
}

} // namespace

std::string fingerprint_of_values(const std::vector<std::string> &assignments) {
  std::set<fs::path> seen;
  std::string hashes = joined(assignments, "\n");
  add_named_files(joined(assignments, "\n"), ".", seen, hashes);
  return hash_of(hashes);
}

std::string fingerprint_of_input(const CommandLine &command_line) {
  const fs::path file = command_line.file.value_or("");
  const std::string text = read_file(file).value_or("");
  std::set<fs::path> seen;
  std::string hashes = formatted(CONVECTA_VERSION " %d %d %d ", command_line.with_checks,
                                 command_line.is_strict, command_line.sweep.is_chained) +
                       hash_of(text) + fingerprint_of_values(command_line.overrides);
  add_named_files(text, fs::absolute(file).parent_path(), seen, hashes);
  return hash_of(hashes);
}

} // namespace convecta::internal
