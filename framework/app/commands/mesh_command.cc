#include "app/commands/mesh_command.h"

#include "app/case.h"
#include "app/report/mesh_report.h"
#include "input/prm_file.h"
#include "mesh/mesh_file.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {

void show_mesh_file(const CommandLine &command_line, Log &log) {
  const std::filesystem::path path = *command_line.file, view = command_line.output.value_or("");
  if (std::error_code ignored; !view.empty() && (view.extension() != ".vtu" ||
                                                 std::filesystem::equivalent(path, view, ignored)))
    throw InputError("--output names a .vtu file here, and not the mesh itself.");
  Section root;
  for (const std::string &assignment : command_line.overrides) {
    const bool names_plugins = folded(assignment).rfind("additional shared libraries", 0) == 0;
    apply_override(root, names_plugins ? assignment : "Constants/" + assignment);
  }
  ranks::together([&] { load_libraries(root); });
  const ImportedMesh mesh(read_mesh_file(path, nullptr, Scope(root), {path, 0, ""}), 1);
  log.line(describe_mesh(mesh));
  if (!view.empty())
    ranks::on_first(
        [&] { write_text_file(view, [&](std::ostream &out) { write_mesh_parts(mesh, out); }); });
}

} // namespace convecta::internal
