// Gmsh's scripts, which the helper program runs with the constants of the case.
#include "helper_program.h"
#include "script_cache.h"
#include "words.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <regex>

namespace convecta::mesh_readers {
namespace {

namespace fs = std::filesystem;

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

class GmshScript : public MeshReader {
public:
  explicit GmshScript(Parameters & /*in*/) {}

  bool recognizes(const MeshFile &file) const override {
    return folded(fs::path(file.path).extension()) == ".geo" && first_word(file) != "$MeshFormat";
  }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    std::vector<std::string> constants;
    for (const std::string &name : file.constant_names)
      constants.insert(constants.end(), {name, exact_text(file.constant(name))});
    read_script(file.bytes, constants, mesh);
  }

  std::set<std::string> used_constants(const MeshFile &file) const override {
    std::set<std::string> used;
    for (const std::string &name : file.constant_names)
      if (has_word(file.bytes, name, "\\b"))
        used.insert(name);
    return used;
  }
};

CONVECTA_PLUGIN(GmshScript, "gmsh script",
                "A script whose name ends in .geo. It sees the case's Constants.");

} // namespace
} // namespace convecta::mesh_readers
