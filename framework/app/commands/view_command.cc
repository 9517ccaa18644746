#include "app/commands/view_command.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/process.h>
#include <convecta/advanced/text.h>

#include <sys/wait.h>

namespace convecta::internal {

/// ParaView hands no arguments to a script, so it gets its wishes from the environment.
void view_run(const CommandLine &command_line, Log &log) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::absolute(command_line.file.value()),
                 picture = command_line.picture.value_or("");
  if (std::error_code ignored; !fs::exists(folder / "solution.pvd", ignored))
    throw InputError("There is no solution.pvd in " + in_quotes(*command_line.file) +
                     ". Give the output folder of a run.");
  if (command_line.picture && picture.extension() != ".png")
    throw InputError("The name of the picture must end in .png.");
  const bool has_display =
      std::getenv("DISPLAY") != nullptr || std::getenv("WAYLAND_DISPLAY") != nullptr;
  if (!command_line.picture && !has_display)
    throw InputError("There is no display. Ask for a picture with --png, or open report.html.");

  setenv("CONVECTA_VIEW_FOLDER", folder.c_str(), 1);
  setenv("CONVECTA_VIEW_FIELD", command_line.field.c_str(), 1);
  setenv("CONVECTA_VIEW_PICTURE", command_line.picture ? fs::absolute(picture).c_str() : "", 1);
  const std::string script = shared_folder() / "view.py";
  std::vector<std::string> command = {"paraview", "--script=" + script};
  if (command_line.picture)
    command = {"pvpython", "--force-offscreen-rendering", script};
  // ParaView connects twice, and would find the server in the midst of a reset.
  if (std::getenv("DISPLAY") == nullptr && command_line.picture)
    command.insert(command.begin(), {"xvfb-run", "--auto-servernum",
                                     "--server-args=-screen 0 1280x1024x24 -noreset"});

  const TemporaryFolder scratch;
  const std::string packages = " On Debian, this needs the packages paraview and python3-paraview, "
                               "and with no display xvfb and xauth.";
  int status = 0;
  try {
    status = run_process(command, scratch.path / "log");
  } catch (const std::system_error &error) {
    throw RunError(std::string(error.what()) + "." + packages);
  }
  const std::string said = trimmed(read_file(scratch.path / "log").value_or(""));
  if (WIFEXITED(status) && WEXITSTATUS(status) == 2)
    throw InputError(said.substr(said.rfind('\n') + 1));
  if (status != 0)
    throw RunError("ParaView failed." + packages + "\n" + said);
  if (command_line.picture)
    log.line("Wrote " + picture.string());
}

} // namespace convecta::internal
