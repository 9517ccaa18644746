#include "mesh/mesh_file.h"

#include "plugins/registry.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

bool has_byte_order_mark(const std::string &bytes) {
  return bytes.rfind("\uFEFF", 0) == 0 || bytes.rfind("\xFF\xFE", 0) == 0 ||
         bytes.rfind("\xFE\xFF", 0) == 0;
}

/// Null if it has an entry without a default.
std::unique_ptr<MeshReader> with_defaults(const Registration &plugin) try {
  return downcast<MeshReader>(create_with_defaults(plugin));
} catch (const InputError &) {
  return nullptr;
}

/// The user's plugins were registered last, and are asked first.
std::unique_ptr<MeshReader> recognize(const MeshFile &file) {
  const std::list<Registration> &plugins = registered_plugins();
  for (auto plugin = plugins.rbegin(); plugin != plugins.rend(); ++plugin) {
    std::unique_ptr<MeshReader> format =
        plugin->kind == MeshReader::kind ? with_defaults(*plugin) : nullptr;
    if (format && format->recognizes(file))
      return format;
  }
  const bool is_empty = file.bytes.find_first_not_of(" \t\r\n") == std::string::npos;
  throw InputError(
      {file.path, 0, ""},
      std::string(is_empty ? "This file is empty." : "This is no mesh of a known format.") +
          " There are readers for " + joined(plugin_names(MeshReader::kind)) +
          ". The name of a Gmsh script ends in .geo.");
}

} // namespace

std::unique_ptr<MeshReader> read_format(Reader &reader) {
  Parameters in(reader);
  const std::string name =
      in.text("Format", "The reader of the File. By default, its content tells.", "");
  if (name.empty())
    return nullptr;
  return create<MeshReader>(named_plugin(MeshReader::kind, name, reader.origin_of("Format")), in);
}

FileMesh read_mesh_file(const std::string &path, const MeshReader *format, const Scope &scope,
                        const Origin &asked_at) {
  FileMesh mesh = {path, ""};
  std::set<std::string> used_constants;
  ranks::on_first([&] {
    // A Scope remembers which constants were asked for, so the plugin gets a copy.
    const Scope constants = scope;
    MeshFile file = {path, read_input(path, most_mesh_megabytes, asked_at), scope.constant_names(),
                     [&](const std::string &name) { return constants.number(name, asked_at); }};
    if (has_byte_order_mark(file.bytes))
      file.bytes = decoded_text(file.bytes, path);
    const std::unique_ptr<MeshReader> found = format == nullptr ? recognize(file) : nullptr;
    const MeshReader &chosen = format == nullptr ? *found : *format;
    chosen.read(file, mesh);
    used_constants = chosen.used_constants(file);
  });
  for (const std::string &name : scope.constant_names())
    if (ranks::any(used_constants.count(name) > 0))
      scope.number(name, asked_at);
  if (ranks::count() > 1) {
    mesh = FileMesh::from_bytes(ranks::first_text(ranks::is_first() ? mesh.bytes() : ""));
    mesh.path = path;
  }
  return mesh;
}

} // namespace convecta::internal
