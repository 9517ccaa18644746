#include "input/prm_file.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/saved_text.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <sstream>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t deepest_section = 32, deepest_include = 16, most_includes = 200;
constexpr std::size_t most_megabytes = 10, most_statements = 50000, most_children = 1000,
                      longest_name = 500;

/// What the files of one case share.
struct Tally {
  Complaints complaints;
  std::size_t n_statements = 0, n_includes = 0, n_bytes = 0;
};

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
  std::istringstream in(decoded_text(text, path));
  std::vector<Statement> result;
  bool continued = false;
  std::string line;
  for (unsigned number = 1; std::getline(in, line); ++number) {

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

/// Reads one file into the tree.
class FileParser {
public:
  FileParser(std::string path, Section &section, FileParser *includer, Tally &tally)
      : path(std::move(path)), open{&section}, includer(includer), tally(tally) {}

  void parse(const std::string &text) {
    for (const Statement &statement : statements(text, path)) {
      if (tally.complaints.is_full() || has_given_up)
        return;
      const Origin origin = {path, statement.line, ""};
      tally.complaints.attempt([&] { parse_statement(trimmed(statement.text), origin); });
    }
    if (open.size() > 1 && !has_given_up)
      tally.complaints.add(InputError(opened_at.back(), "This subsection has no \"end\"."));
  }

private:
  struct Use {
    Origin origin;
    bool as_section;
  };

  /// After such an error, the rest of the file would only give more that follow from it.
  [[noreturn]] void give_up(const Origin &origin, const std::string &why) {
    for (FileParser *parser = this; parser != nullptr; parser = parser->includer)
      parser->has_given_up = true;
    throw InputError(origin, why);
  }

  void parse_statement(const std::string &text, const Origin &origin) {
    if (++tally.n_statements > most_statements)
      give_up(origin, formatted("A case has at most %zu statements.", most_statements));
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
      refuse_keyword(word, origin);
  }

  [[noreturn]] void refuse_keyword(const std::string &word, const Origin &origin) {
    const std::string why = "A line cannot start with " + in_quotes(word.substr(0, 80)) + "." +
                            suggestion(word, {"set", "subsection", "end", "include"});
    if (!nearest(word, {"subsection", "end"}).empty())
      give_up(origin, why);
    throw InputError(origin, why);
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
      give_up(origin, "This subsection has no name.");
    if (open.size() > deepest_section)
      give_up(origin, formatted("Sections nest at most %zu deep.", deepest_section));
    tally.complaints.attempt([&] { claim(name, origin, true); });
    open.push_back(&open.back()->open(name, origin));
    origin.path = open.back()->origin.path;
    opened_at.push_back(origin);
  }

  void end(const std::string &rest, const Origin &origin) {
    if (!rest.empty())
      tally.complaints.add(InputError(origin, "Nothing may follow \"end\"."));
    if (open.size() == 1)
      throw InputError(origin, "This \"end\" closes no subsection.");
    open.pop_back();
    opened_at.pop_back();
  }

  void include(const std::string &name, const Origin &origin) {
    const std::string included = relative_path(name, origin);
    const std::string text = read_input(included, most_megabytes, origin);
    std::size_t depth = 0;
    std::error_code ignored;
    for (const FileParser *parser = this; parser != nullptr; parser = parser->includer, ++depth)
      if (fs::equivalent(parser->path, included, ignored))
        throw InputError(origin, "The file " + in_quotes(included) + " includes itself.");
    if (depth > deepest_include || ++tally.n_includes > most_includes ||
        (tally.n_bytes += text.size()) > most_megabytes * 1000000)
      give_up(origin,
              formatted("Includes nest at most %zu deep. A case has at most %zu, of %zu MB in all.",
                        deepest_include, most_includes, most_megabytes));
    FileParser(included, *open.back(), this, tally).parse(text);
  }

  /// A name is set once per file. An included file may not override its includer, as the user
  /// could have meant either value. Sections may be opened again.
  void claim(const std::string &name, Origin origin, bool as_section) {
    const Section &section = *open.back();
    if (name.size() > longest_name ||
        section.entries.size() + section.sections.size() >= most_children)
      give_up(origin, formatted("A section holds at most %zu names, of at most %zu characters.",
                                most_children, longest_name));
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
  FileParser *includer;
  Tally &tally;
  bool has_given_up = false;
};

} // namespace

Section read_prm_text(const std::string &text, const std::string &path) {
  Section root;
  root.origin.file = path;
  Tally tally;
  FileParser(path, root, nullptr, tally).parse(text);
  tally.complaints.raise();
  return root;
}

Section read_prm_file(const std::string &path) {
  return read_prm_text(read_input(path, most_megabytes, {path, 0, ""}), path);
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
  section->set(path.back(), trimmed(decoded_text(assignment.substr(equals + 1), origin.file)),
               origin);
}

} // namespace convecta::internal
