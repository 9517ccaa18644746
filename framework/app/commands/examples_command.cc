#include "app/commands/examples_command.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <regex>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// By names such as "flow/lid-cavity".
std::map<std::string, fs::path> shipped_cases() {
  const fs::path folder = shared_folder() / "prm-files";
  std::map<std::string, fs::path> cases;
  for (const fs::path &path : fs::recursive_directory_iterator(folder))
    if (path.extension() == ".prm")
      cases[path.lexically_relative(folder).replace_extension()] = path;
  return cases;
}

/// That of the comment with which a case starts.
std::string first_sentence(const std::string &text) {
  std::string comment;
  for (std::size_t i = 0; i < text.size() && text[i] == '#';
       i = std::min(text.find('\n', i), text.size()) + 1)
    comment += text.substr(i + 1, text.find('\n', i) - i - 1);
  return trimmed(comment.substr(0, std::min(comment.find(". "), comment.size()) + 1));
}

/// Adds a file and those that it names, by their names.
void collect_files(const fs::path &path, std::map<fs::path, std::string> &files) {
  const std::string &text = files[path.filename()] = read_file(path).value_or("");
  const std::regex reference(R"((?:^|\n) *(?:include |set File *= |# data: )([^\n]+))");
  for (std::sregex_iterator match(text.begin(), text.end(), reference);
       match != std::sregex_iterator(); ++match)
    for (const std::string &name : split(match->str(1)))
      collect_files(path.parent_path() / name, files);
}

} // namespace

void offer_examples(const CommandLine &command_line, Log &log) {
  const std::map<std::string, fs::path> cases = shipped_cases();
  if (!command_line.file) {
    log.line("To copy one of these into the present folder, run: convecta examples NAME\n");
    for (const auto &[name, path] : cases)
      log.line(formatted("  %-42s ", name.c_str()) + first_sentence(read_file(path).value_or("")));
    return;
  }
  const std::string wanted = fs::path(*command_line.file).replace_extension();
  std::vector<std::string> names, matches;
  for (const auto &[name, path] : cases) {
    names.insert(names.end(), {name, path.stem()});
    if (name == wanted || path.stem() == wanted)
      matches.push_back(name);
  }
  if (const std::string close = nearest(wanted, names); matches.empty())
    throw InputError(
        "There is no example " + in_quotes(wanted) +
        (close.empty() ? ". See convecta examples." : "." + suggestion(wanted, names)));
  if (matches.size() > 1)
    throw InputError("Give one of " + joined(matches) + ".");

  std::map<fs::path, std::string> files;
  collect_files(cases.at(matches[0]), files);
  const fs::path folder = command_line.output.value_or("");
  for (const auto &[name, text] : files)
    if (fs::exists(fs::symlink_status(folder / name)) && read_file(folder / name) != text)
      throw InputError("There is already another file " + in_quotes(folder / name) +
                       ". Give a folder with --output.");
  if (!folder.empty())
    make_folder(folder);
  for (const auto &file : files) {
    write_text_file(folder / file.first, [&](std::ostream &out) { out << file.second; });
    log.line("Wrote " + (folder / file.first).string());
  }
}

} // namespace convecta::internal
