#include "mesh_files/mesh_file.h"

#include "input/saved_text.h"
#include "mesh_files/formats.h"
#include "mesh_files/script_cache.h"
#include "mesh_files/words.h"
#include "runtime/files.h"
#include "runtime/process.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <sys/wait.h>

#include <regex>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

fs::path helper_program() { return library_folder() / "convecta" / "read-mesh"; }

void take_bytes(const std::string &bytes, FileMesh &mesh) {
  const std::string path = mesh.path;
  mesh = FileMesh::from_bytes(bytes);
  mesh.path = path;
}

/// Gmsh and netCDF can crash on a damaged file, so they run in a program of their own.
void read_with_helper(const std::string &kind, const std::string &file,
                      const std::vector<std::string> &constants, const TemporaryFolder &folder,
                      FileMesh &mesh) {
  std::vector<std::string> command = {helper_program(), kind, file, folder.path / "result"};
  command.insert(command.end(), constants.begin(), constants.end());
  const int status = run_process(command, folder.path / "log");
  const std::string result = read_file(folder.path / "result").value_or("");
  if (WIFEXITED(status) && WEXITSTATUS(status) == 2)
    mesh.refuse(result);
  if (status != 0 || result.empty())
    mesh.refuse(std::string(kind == "exodus" ? "The Exodus library" : "Gmsh") +
                " broke off while it read this file, which is likely damaged.");
  take_bytes(result, mesh);
}

/// Gmsh takes what it has got of a file that is cut short, or waits for the rest.
void require_closed_sections(const std::string &bytes, const FileMesh &mesh) {
  for (Words in(bytes, mesh); !in.peek().empty();) {
    const std::string_view start = in.peek();
    if (start[0] != '$')
      in.refuse("A section should start here.");
    const std::size_t place = start.data() - bytes.data(),
                      end = bytes.find("$End" + std::string(start.substr(1, 80)), place);
    if (end == std::string::npos)
      mesh.refuse("The file ends inside " + std::string(start.substr(0, 80)) + ".");
    in.bytes(end - place);
    in.rest_of_line();
  }
}

/// Gmsh goes by a file's name, and would run a script of options that lies beside it. So it gets a
/// copy.
void read_msh(const std::string &bytes, FileMesh &mesh) {
  require_closed_sections(bytes, mesh);
  Words in(bytes, mesh);
  in.word("$MeshFormat");
  const double version = in.number("the version");
  const TemporaryFolder folder;
  write_text_file(folder.path / "mesh.msh", [&](std::ostream &out) { out << bytes; });
  read_with_helper(version < 3 ? "msh2" : "msh4", folder.path / "mesh.msh", {}, folder, mesh);

  // Gmsh drops stray nodes without a word. With stand-ins for them, they are counted like any
  // others.
  if (const std::size_t start = bytes.find("$Nodes");
      start != std::string::npos && (version < 3 || in.word("the type") == "0")) {
    Words header(std::string_view(bytes).substr(start), mesh);
    for (unsigned skipped = version < 3 ? 1 : 2; skipped > 0; --skipped)
      header.word("the number of nodes");
    mesh.nodes.resize(std::max(mesh.nodes.size(), header.count("the number of nodes")));
  }
}

bool has_word(const std::string &text, const std::string &word, const char *following) {
  for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos; ++at)
    if (const std::size_t start = at - (at > 0 ? 1 : 0);
        std::regex_search((at > 0 ? "" : " ") + text.substr(start, word.size() + 40),
                          std::regex("^\\W" + word + following)))
      return true;
  return false;
}

bool may_name_files(const std::string &script) {
  return has_word(script, "Include", "") || has_word(script, "Merge", "") ||
         script.find("File") != std::string::npos || script.find("Directory") != std::string::npos;
}

/// All that a script's mesh depends on. None if that may be more than its text and the constants,
/// or if it does more than make a mesh.
std::optional<std::string> cache_key(const std::string &script,
                                     const std::vector<std::string> &constants) {
  const auto has = [&](const char *part) { return script.find(part) != std::string::npos; };
  const auto outside_commands = {"System",    "GetEnv",    "External",     "Import",
                                 "Onelab",    "Rand",      "Today",        "Cpu",
                                 "Memory",    "Plugin",    "Save",         "Print",
                                 "CreateDir", "Delete \"", "AbsolutePath", "CurrentDir"};
  std::error_code error;
  const fs::file_time_type built = fs::last_write_time(helper_program(), error);
  if (error || may_name_files(script) ||
      std::any_of(outside_commands.begin(), outside_commands.end(), has))
    return std::nullopt;
  const bool composes_names = has("~") || has("S2N") || has("StringToName");
  std::string key = std::to_string(built.time_since_epoch().count()) + "\n";
  for (std::size_t i = 0; i < constants.size(); i += 2)
    if (composes_names || has(constants[i].c_str()))
      key += constants[i] + " " + constants[i + 1] + "\n";
  return key + std::to_string(script.size()) + "\n" + script;
}

/// Gmsh 4.8 drops all but one statement of a last line without a line feed, and says nothing. It
/// gets a clean copy, unless the script may name files beside it.
fs::path script_to_run(const std::string &text, const TemporaryFolder &folder,
                       const FileMesh &mesh) {
  const std::string clean = decoded_text(text, mesh.path) + "\n";
  if (!may_name_files(clean)) {
    fs::path copy = folder.path / fs::path(mesh.path).filename();
    write_text_file(copy, [&](std::ostream &out) { out << clean; });
    return copy;
  }
  const std::string last_line = text.substr(text.rfind('\n') + 1);
  if (std::count(last_line.begin(), last_line.end(), ';') > 1 ||
      last_line.find("End") != std::string::npos)
    mesh.refuse("End this file with a line break, or Gmsh skips a part of its last line.");
  return mesh.path;
}

void read_script(const std::string &text, const std::vector<std::string> &constants,
                 FileMesh &mesh) {
  std::optional<ScriptCache> cache;
  if (const std::optional<std::string> key = cache_key(decoded_text(text, mesh.path), constants))
    cache.emplace(*key);
  if (const std::optional<std::string> bytes = cache ? cache->find() : std::nullopt) {
    take_bytes(*bytes, mesh);
  } else {
    const TemporaryFolder folder;
    read_with_helper("geo", script_to_run(text, folder, mesh), constants, folder, mesh);
    if (cache)
      cache->keep(mesh.bytes());
  }
  for (std::size_t i = 0; i < constants.size(); i += 2)
    if (has_word(text, constants[i], "\\s*=[^=]") &&
        text.find("DefineConstant") == std::string::npos &&
        text.find("Exists") == std::string::npos)
      mesh.notes.push_back(
          "The script sets " + in_quotes(constants[i]) +
          " itself, so the case's constant has no effect on it. DefineConstant gives a default.");
}

/// The first word that is not in a comment of UCD's.
std::string_view first_word(const std::string &text, const FileMesh &mesh) {
  Words in(text, mesh);
  while (in.peek().substr(0, 1) == "#")
    in.rest_of_line();
  return in.peek();
}

void read_by_content(std::string bytes, FileMesh &mesh) {
  if (bytes.rfind("CDF", 0) == 0 || bytes.rfind("\x89HDF", 0) == 0)
    return read_with_helper("exodus", mesh.path, {}, TemporaryFolder(), mesh);
  // Only text has a byte-order mark.
  if (bytes.rfind("\uFEFF", 0) == 0 || bytes.rfind("\xFF\xFE", 0) == 0 ||
      bytes.rfind("\xFE\xFF", 0) == 0)
    bytes = decoded_text(bytes, mesh.path);
  const std::string_view word = first_word(bytes, mesh);
  if (folded(bytes.substr(0, 5)) == "# vtk")
    read_legacy_vtk(bytes, mesh);
  else if (word == "$MeshFormat")
    read_msh(bytes.substr(word.data() - bytes.data()), mesh);
  else if (word.substr(0, 1) == "<")
    read_vtu(bytes, mesh);
  else if (word.substr(0, 1) == "*")
    read_abaqus(bytes, mesh);
  else if (parse_integer(word))
    read_ucd(bytes, mesh);
  else
    mesh.refuse(
        std::string(word.empty() ? "This file is empty." : "This is no mesh of a known format.") +
        " Convecta reads Gmsh 2 and 4, Abaqus, Exodus II, UCD, VTK and VTU, and Gmsh scripts whose "
        "names end in .geo.");
}

} // namespace

FileMesh read_mesh_file(const std::string &path, const Scope &scope, const Origin &asked_at) {
  FileMesh mesh = {path, ""};
  const bool is_script = folded(fs::path(path).extension()) == ".geo";
  std::string bytes;
  ranks::on_first(
      [&] { bytes = read_input(path, is_script ? 100 : most_mesh_megabytes, asked_at); });

  // A constant that the script names counts as used by the mesh.
  std::vector<std::string> constants;
  for (const std::string &name : is_script ? scope.constant_names() : std::vector<std::string>()) {
    const double value = ranks::any(has_word(bytes, name, "\\b"))
                             ? scope.number(name, asked_at)
                             : Scope(scope).number(name, asked_at);
    constants.insert(constants.end(), {name, exact_text(value)});
  }
  ranks::on_first([&] {
    if (is_script && first_word(bytes, mesh) != "$MeshFormat")
      read_script(bytes, constants, mesh);
    else
      read_by_content(std::move(bytes), mesh);
  });
  if (ranks::count() > 1) {
    mesh = FileMesh::from_bytes(ranks::first_text(ranks::is_first() ? mesh.bytes() : ""));
    mesh.path = path;
  }
  return mesh;
}

} // namespace convecta::internal
