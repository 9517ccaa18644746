#include "app/runs/case_record.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// The name of a setting in an archive is this and its path. Its text is one of the marks, and its
/// value without blanks.
const std::string setting_key = "setting/";
constexpr char given_mark = '=', default_mark = '~';

using Settings = std::map<std::string, std::string>;

void add_setting(const std::string &path, std::string value, bool is_default, Settings &settings) {
  value.erase(
      std::remove_if(value.begin(), value.end(), [](unsigned char c) { return std::isspace(c); }),
      value.end());
  char *end = nullptr;
  if (const double number = std::strtod(value.c_str(), &end); !value.empty() && *end == '\0')
    value = formatted("%.17g", number);
  settings[setting_key + path] = (is_default ? default_mark : given_mark) + value;
}

bool is_check(const Entry &entry) {
  const std::string name = folded(entry.name);
  return name == "expected" || name == "tolerance" || name == "at least" || name == "at most";
}

void add_section(const Section &section, const std::string &path, Settings &settings) {
  const bool is_result = path.rfind("Postprocess/", 0) == 0;
  for (const Entry &entry : section.entries)
    if (section.table && folded(entry.name) == "file")
      add_setting(path + "/File", formatted("%.0f", section.table->checksum()), false, settings);
    else if (!is_result || !is_check(entry))
      add_setting(path + "/" + entry.name, entry.value, entry.is_default, settings);
  for (const Section &part : section.sections) {
    if (part.is_given)
      add_setting(path + "/" + part.name, "", false, settings);
    add_section(part, path + "/" + part.name, settings);
  }
}

void add_sections(const Section &parent, const std::string &path,
                  const std::vector<std::string> &names, Settings &settings) {
  for (const Section &section : parent.sections)
    for (const std::string &name : names)
      if (folded(section.name) == folded(name))
        add_section(section, path + name, settings);
}

/// A checkpoint has a fingerprint of the mesh, and may go on to other values of a continued
/// constant.
Settings settings_of(const Case &problem, const PluginSet &plugins) {
  Settings settings;
  add_sections(problem.parameters, "",
               {"Physics", "Materials", "Boundary conditions", "Initial conditions", "Tables",
                "Stored fields", "Postprocess"},
               settings);
  for (const Section &section : problem.parameters.sections)
    if (folded(section.name) == "mesh")
      add_sections(section, "Mesh/", {"Regions", "Boundaries"}, settings);
    else if (folded(section.name) == "constants" || folded(section.name) == "functions")
      for (const Entry &entry : section.entries)
        if (plugins.scope.was_used(entry.name) && entry.name != problem.output.continued_constant)
          add_setting(section.path_of(entry.name), entry.value, false, settings);
  if (problem.time)
    add_sections(problem.parameters, "", {"Adaptivity"}, settings);
  if (const std::optional<TimeSettings> &time = problem.time)
    for (const auto &[name, value] : {std::pair("Start", time->start),
                                      {"Step", time->step},
                                      {"Maximum step", time->tolerance ? time->largest_step : 0},
                                      {"Steady tolerance", time->steady_tolerance.value_or(0)},
                                      {"Tolerance", time->tolerance.value_or(0)},
                                      {"Scheme", time->theta.value_or(0)},
                                      {"Initial state", time->starts_steady ? 1 : 0}})
      add_setting(std::string("Time/") + name, formatted("%.17g", value), false, settings);
  return settings;
}

/// By their names in any letter case.
std::map<std::string, std::pair<std::string, std::string>> by_folded_name(const Settings &texts) {
  std::map<std::string, std::pair<std::string, std::string>> all;
  for (const auto &[name, text] : texts)
    if (name.rfind(setting_key, 0) == 0 && !text.empty()) {
      const std::string path = name.substr(setting_key.size()), key = folded(path);
      const bool has_case = key.rfind("constants/", 0) == 0 || key.rfind("functions/", 0) == 0;
      all[has_case ? path : key] = {path, text};
    }
  return all;
}

} // namespace

void record_case(const Case &problem, const PluginSet &plugins, Archive &archive) {
  archive.set("case/has settings", 1);
  archive.texts.merge(settings_of(problem, plugins));
}

/// A default that a release has added or changed is no change of the case.
std::optional<std::vector<std::string>>
changed_settings(const Case &problem, const PluginSet &plugins, const Archive &archive) {
  if (!archive.has("case/has settings"))
    return std::nullopt;
  const auto stored = by_folded_name(archive.texts),
             own = by_folded_name(settings_of(problem, plugins));
  std::map<std::string, std::string> changed;
  for (const auto &[one, other] : {std::pair(&stored, &own), {&own, &stored}})
    for (const auto &[key, setting] : *one) {
      const auto &[path, text] = setting;
      const auto found = other->find(key);
      if (text[0] == given_mark &&
          (found == other->end() || found->second.second.substr(1) != text.substr(1)))
        changed[key] = path;
    }
  std::vector<std::string> paths;
  paths.reserve(changed.size());
  for (const auto &[key, path] : changed)
    paths.push_back(path);
  return paths;
}

} // namespace convecta::internal
