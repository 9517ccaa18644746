#include "script_cache.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <unistd.h>

#include <fstream>
#include <map>
#include <random>

namespace convecta::mesh_readers {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t most_cached_bytes = 200'000'000;

constexpr const char *cached_mesh_ending = ".gmsh-result";

void remove_oldest_meshes(const fs::path &folder) {
  std::multimap<fs::file_time_type, fs::path, std::greater<>> newest_first;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder))
    if (entry.path().extension() == cached_mesh_ending)
      newest_first.emplace(entry.last_write_time(), entry.path());
  std::uintmax_t total = 0;
  for (const auto &[time, path] : newest_first)
    if (total += fs::file_size(path); total > most_cached_bytes)
      fs::remove(path);
}

} // namespace

ScriptCache::ScriptCache(std::string key) : key(std::move(key)) {
  if (const std::optional<fs::path> folder = cache_folder("meshes"))
    file = *folder / (hash_of(this->key) + cached_mesh_ending);
}

/// A file holds the hash of its rest on a line, the key, and the mesh.
std::optional<std::string> ScriptCache::find() const {
  const std::string bytes = file ? read_file(*file).value_or("") : "";
  const std::size_t line_end = bytes.find('\n');
  if (!file || line_end == std::string::npos)
    return std::nullopt;
  const std::string rest = bytes.substr(line_end + 1);
  if (bytes.substr(0, line_end) != hash_of(rest) || rest.rfind(key, 0) != 0)
    return std::nullopt;
  std::error_code ignored;
  fs::last_write_time(*file, fs::file_time_type::clock::now(), ignored);
  return rest.substr(key.size());
}

void ScriptCache::keep(const std::string &mesh_bytes) const {
  if (!file || mesh_bytes.size() > most_cached_bytes / 2)
    return;
  // Other runs may be at the same file, so it takes its name only when it is complete.
  const fs::path draft = file->parent_path() / formatted("draft-%x-%d%s", std::random_device()(),
                                                         getpid(), cached_mesh_ending);
  try {
    fs::create_directories(file->parent_path());
    const std::string rest = key + mesh_bytes;
    std::ofstream(draft, std::ios::binary) << hash_of(rest) << '\n' << rest;
    fs::rename(draft, *file);
    remove_oldest_meshes(file->parent_path());
  } catch (const fs::filesystem_error &) {
    // The next run asks Gmsh again.
  }
}

} // namespace convecta::mesh_readers
