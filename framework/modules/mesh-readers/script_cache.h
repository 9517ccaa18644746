// The meshes that Gmsh scripts gave in earlier runs. Starting Gmsh takes longer than a small case.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace convecta::mesh_readers {

/// A cache that cannot be read or written, or is damaged, just holds nothing.
class ScriptCache {
public:
  /// The key is all that the mesh depends on.
  explicit ScriptCache(std::string key);

  std::optional<std::string> find() const;

  /// The meshes that were used longest ago make room for it.
  void keep(const std::string &mesh_bytes) const;

private:
  std::string key;
  std::optional<std::filesystem::path> file;
};

} // namespace convecta::mesh_readers
