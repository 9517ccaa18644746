// The cache has a folder for each source path and compiler command. It holds the list of files that
// the last compilation read, and a library that is named by the hash of their contents.
#include "app/compiler.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/process.h>
#include <convecta/advanced/text.h>
#include <convecta/plugin.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <iostream>
#include <utility>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// Held while it lives. A file system without locks only makes processes repeat each other's work.
class FileLock {
public:
  explicit FileLock(const fs::path &path)
      : file(open(path.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666)) {
    flock(file, LOCK_EX);
  }
  FileLock(const FileLock &) = delete;
  FileLock &operator=(const FileLock &) = delete;
  ~FileLock() { close(file); }

private:
  int file;
};

/// The library for the present contents of the files in a make rule.
fs::path library_for(const std::string &rule, const fs::path &folder) {
  std::string contents, name;
  for (std::size_t i = rule.find(':') + 1; i < rule.size(); ++i)
    if (rule.compare(i, 2, "\\ ") == 0 || rule.compare(i, 2, "\\#") == 0 ||
        rule.compare(i, 2, "$$") == 0)
      name += rule[++i];
    else if (rule[i] != ' ' && rule[i] != '\n' && rule.compare(i, 2, "\\\n") != 0)
      name += rule[i];
    else if (!name.empty())
      contents += hash_of(read_file(std::exchange(name, "")).value_or(""));
  return folder / (hash_of(contents) + ".so");
}

bool succeeds(const std::vector<std::string> &command, const fs::path &output,
              const Origin &asked_at) {
  try {
    return run_process(command, output) == 0;
  } catch (const std::system_error &error) {
    throw InputError(asked_at,
                     std::string(error.what()) + ". CONVECTA_CXX can name another compiler.");
  }
}

} // namespace

bool is_source_file(const std::string &path) {
  const fs::path extension = fs::path(path).extension();
  return extension == ".cc" || extension == ".cpp" || extension == ".cxx";
}

std::string compiled_library(const std::string &source, const Origin &asked_at) {
  if (!read_file(source))
    throw InputError(asked_at, "Cannot read the file " + in_quotes(source) + ".");
  const fs::path flags = plugin_folder() / "plugin-flags";
  const std::string compiler = environment_variable("CONVECTA_CXX");
  std::vector<std::string> command = {compiler.empty() ? "c++" : compiler, "@" + flags.string(),
                                      "-I" + (library_folder() / ".." / "include").string(),
                                      "-fmax-errors=3", source};
  const std::optional<fs::path> cache = cache_folder("plugins");
  if (!cache)
    throw InputError(asked_at, "Set CONVECTA_CACHE to a folder for compiled plugins.");
  const fs::path folder =
      *cache / hash_of(joined(command) + read_file(flags).value_or("") + interface_mark);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error || access(folder.c_str(), W_OK) != 0)
    throw InputError(asked_at, "Cannot write to " + in_quotes(folder) +
                                   ". Set CONVECTA_CACHE to a folder for compiled plugins.");

  const FileLock lock(folder / "lock");
  if (const std::optional<std::string> rule = read_file(folder / "rule"))
    if (const fs::path library = library_for(*rule, folder); fs::exists(library))
      return library;

  std::cerr << "Compiling " + source + "\n";
  const std::string draft = folder / formatted("draft-%lx-%d", gethostid(), getpid());
  command.insert(command.end(), {"-MMD", "-MT", "library", "-MF", draft + ".d", "-o", draft});
  const bool is_built = succeeds(command, draft + ".log", asked_at);
  const std::string messages = read_file(draft + ".log").value_or("");
  fs::remove(draft + ".log");
  if (!is_built) {
    fs::remove(draft + ".d");
    throw InputError(asked_at, in_quotes(source) + " does not compile.\n\n" + trimmed(messages));
  }
  std::cerr << messages;
  const fs::path library = library_for(read_file(draft + ".d").value_or(""), folder);
  fs::rename(draft, library);
  fs::rename(draft + ".d", folder / "rule");
  return library;
}

} // namespace convecta::internal
