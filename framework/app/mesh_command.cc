#include "app/mesh_command.h"

#include "input/prm_file.h"
#include "mesh_files/mesh_file.h"
#include "output/mesh_report.h"
#include "runtime/files.h"
#include "runtime/ranks.h"

namespace convecta::internal {

void show_mesh_file(const CommandLine &command_line, Log &log) {
  const std::filesystem::path path = *command_line.file, view = command_line.output.value_or("");
  if (std::error_code ignored; !view.empty() && (view.extension() != ".vtu" ||
                                                 std::filesystem::equivalent(path, view, ignored)))
    throw InputError("--output names a .vtu file here, and not the mesh itself.");
  Section constants;
  for (const std::string &assignment : command_line.overrides)
    apply_override(constants, "Constants/" + assignment);
  const ImportedMesh mesh(read_mesh_file(path, Scope(constants), {path, 0, ""}), 1);
  log.line(describe_mesh(mesh));
  if (!view.empty())
    ranks::on_first(
        [&] { write_text_file(view, [&](std::ostream &out) { write_mesh_parts(mesh, out); }); });
}

} // namespace convecta::internal
