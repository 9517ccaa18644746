#include "input/prm_file.h"

#include "runtime/files.h"
#include "runtime/text.h"

#include <algorithm>
#include <filesystem>

#include <map>
#include <sstream>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t deepest_section = 32;

struct Statement {
  std::string text;
  unsigned line;
};

std::string without_comment(const std::string &line) {
  std::string result;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    result += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return trimmed(result);
}

/// The non-empty lines, without comments and with continued lines joined.
std::vector<Statement> statements(const std::string &text, const std::string &path) {
  const std::string byte_order_mark = "\xEF\xBB\xBF";
  std::istringstream in(text.rfind(byte_order_mark, 0) == 0 ? text.substr(3) : text);
  std::vector<Statement> result;
  bool continued = false;
  std::string line;
  for (unsigned number = 1; std::getline(in, line); ++number) {
    if (line.find('\0') != std::string::npos)
      throw InputError({path, number, ""}, "This is not UTF-8 text. Save the file as UTF-8.");
    std::string content = without_comment(line);
    const bool continues =
        !content.empty() && content.back() == '\\' && trimmed(line).back() == '\\';
    if (continues)
      content.pop_back();
    if (continued)
      result.back().text += content;
    else if (!content.empty() || continues)
      result.push_back({content, number});
    continued = continues;
  }
  return result;
}

std::string file_text(const std::string &path, const Origin &asked_at) {
  std::optional<std::string> text = read_file(path);
  if (!text)
    throw InputError(asked_at, "Cannot read the file " + in_quotes(path) + ".");
  return std::move(*text);
}

/// Reads one file into the tree.
class FileParser {
public:
  FileParser(std::string path, Section &section, const FileParser *includer)
      : path(std::move(path)), open{&section}, includer(includer) {}

  void parse(const std::string &text) {
    for (const Statement &statement : statements(text, path))
      parse_statement(trimmed(statement.text), {path, statement.line, ""});
    if (open.size() > 1)
      throw InputError(opened_at.back(), "This subsection has no \"end\".");
  }

private:
  struct Use {
    Origin origin;
    bool as_section;
  };

  void parse_statement(const std::string &text, const Origin &origin) {
    const std::string word = text.substr(0, text.find_first_of(" \t"));
    const std::string keyword = folded(word), rest = trimmed(text.substr(word.size()));
    if (keyword == "set")
      set(rest, origin);
    else if (keyword == "subsection")
      subsection(rest, origin);
    else if (keyword == "include")
      include(rest, origin);
    else if (keyword == "end")
      end(rest, origin);
    else if (text.find('=') != std::string::npos && nearest(word, {"set"}).empty())
      throw InputError(origin, "An entry starts with \"set\": " + in_quotes("set " + text) + ".");
    else
      throw InputError(origin, "A line cannot start with " + in_quotes(word) + "." +
                                   suggestion(word, {"set", "subsection", "end", "include"}));
  }

  void set(const std::string &assignment, const Origin &origin) {
    const std::size_t equals = assignment.find('=');
    const std::string name = trimmed(assignment.substr(0, equals));
    if (equals == std::string::npos || name.empty())
      throw InputError(origin, "An entry has the form \"set Name = value\".");
    claim(name, origin, false);
    open.back()->set(name, trimmed(assignment.substr(equals + 1)), origin);
  }

  void subsection(const std::string &name, Origin origin) {
    if (name.empty())
      throw InputError(origin, "This subsection has no name.");
    if (open.size() > deepest_section)
      throw InputError(origin, formatted("Sections nest at most %zu deep.", deepest_section));
    claim(name, origin, true);
    open.push_back(&open.back()->open(name, origin));
    origin.path = open.back()->origin.path;
    opened_at.push_back(origin);
  }

  void end(const std::string &rest, const Origin &origin) {
    if (!rest.empty())
      throw InputError(origin, "Nothing may follow \"end\".");
    if (open.size() == 1)
      throw InputError(origin, "This \"end\" closes no subsection.");
    open.pop_back();
    opened_at.pop_back();
  }

  void include(const std::string &name, const Origin &origin) {
    const std::string included = (fs::path(path).parent_path() / name).string();
    const std::string text = file_text(included, origin);
    std::error_code ignored;
    for (const FileParser *parser = this; parser != nullptr; parser = parser->includer)
      if (fs::equivalent(parser->path, included, ignored))
        throw InputError(origin, "The file " + in_quotes(included) + " includes itself.");
    FileParser(included, *open.back(), this).parse(text);
  }

  /// A name is set once per file. An included file may not override its includer, as the user
  /// could have meant either value. Sections may be opened again.
  void claim(const std::string &name, Origin origin, bool as_section) {
    const Section &section = *open.back();
    const std::string key = folded(section.origin.path) + '\n' + section.key(name);
    origin.path = section.path_of(name);
    for (const FileParser *parser = this; parser != nullptr; parser = parser->includer) {
      const auto earlier = parser->uses.find(key);
      if (earlier == parser->uses.end() || (as_section && earlier->second.as_section))
        continue;
      throw InputError(origin, "This is already set at " + earlier->second.origin.place() +
                                   (parser == this ? "."
                                                   : ". To override an included value, put the "
                                                     "\"include\" above it."));
    }
    uses.insert({key, {origin, as_section}});
  }

  std::string path;
  std::vector<Section *> open;
  std::vector<Origin> opened_at;
  std::map<std::string, Use> uses;
  const FileParser *includer;
};

} // namespace

Section read_prm_text(const std::string &text, const std::string &path) {
  Section root;
  root.origin.file = path;
  FileParser(path, root, nullptr).parse(text);
  return root;
}

Section read_prm_file(const std::string &path) {
  return read_prm_text(file_text(path, {path, 0, ""}), path);
}

void apply_override(Section &root, const std::string &assignment) {
  const Origin origin = {"--set " + assignment, 0, ""};
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> path = split(assignment.substr(0, equals), "/");
  if (equals == std::string::npos || path.empty() || std::count(path.begin(), path.end(), "") > 0 ||
      assignment.find_first_of("\r\n") != std::string::npos)
    throw InputError(origin, "Write --set Name=value or --set \"Section/Name=value\".");

  Section *section = &root;
  Section *constants = root.find_section("Constants");
  if (path.size() == 1 && constants != nullptr && constants->find_entry(path[0]) != nullptr)
    section = constants;
  else if (path.size() == 1 && constants != nullptr)
    for (const Entry &constant : constants->entries)
      if (root.find_entry(path[0]) == nullptr && !nearest(path[0], {constant.name}).empty())
        throw InputError(origin, "There is no constant " + in_quotes(path[0]) + "." +
                                     suggestion(path[0], {constant.name}));
  for (std::size_t i = 0; i + 1 < path.size(); ++i)
    section = &section->open(path[i], origin);
  section->set(path.back(), trimmed(assignment.substr(equals + 1)), origin);
}

std::string resolve_path(const std::string &path, const Origin &origin) {
  const fs::path folder = origin.line == 0 ? fs::path() : fs::path(origin.file).parent_path();
  return fs::absolute(folder / path).string();
}

} // namespace convecta::internal
