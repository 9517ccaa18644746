#include "input/section.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

void remember(std::vector<std::string> &names, const std::string &name) {
  if (std::find(names.begin(), names.end(), name) == names.end())
    names.push_back(name);
}

/// Keeps a '#' from starting a comment and a last backslash from continuing the line.
std::string escaped(const std::string &text) {
  std::string result;
  for (const char c : text)
    result += c == '#' ? std::string("\\#") : std::string(1, c);
  return !result.empty() && result.back() == '\\' ? result + " #" : result;
}

} // namespace

std::string Section::key(const std::string &entry_name) const {
  const std::string path = folded(origin.path);
  return path == "constants" || path == "functions" ? entry_name : folded(entry_name);
}

std::string Section::path_of(const std::string &child) const {
  return origin.path.empty() ? child : origin.path + "/" + child;
}

Entry *Section::find_entry(const std::string &wanted) {
  for (Entry &entry : entries)
    if (key(entry.name) == key(wanted))
      return &entry;
  return nullptr;
}

Section *Section::find_section(const std::string &wanted) {
  for (Section &section : sections)
    if (folded(section.name) == folded(wanted))
      return &section;
  return nullptr;
}

Entry &Section::set(const std::string &entry_name, const std::string &value, Origin where) {
  sections.remove_if(
      [&](const Section &other) { return folded(other.name) == folded(entry_name); });
  Entry *entry = find_entry(entry_name);
  if (entry == nullptr) {
    entry = &entries.emplace_back();
    entry->name = entry_name;
  }
  where.path = path_of(entry->name);
  entry->value = value;
  entry->origin = std::move(where);
  return *entry;
}

Section &Section::open(const std::string &section_name, Origin where) {
  entries.remove_if([&](const Entry &other) { return key(other.name) == key(section_name); });
  Section *section = find_section(section_name);
  if (section == nullptr) {
    section = &sections.emplace_back();
    section->name = section_name;
    section->origin = std::move(where);
    section->origin.path = path_of(section_name);
  }
  section->is_given = true;
  return *section;
}

Entry *Section::read(const std::string &wanted) {
  remember(valid_entries, wanted);
  if (const Section *section = find_section(wanted))
    throw InputError(section->origin, "This is an entry, not a section: write " +
                                          in_quotes("set " + wanted + " = ...") + ".");
  Entry *entry = find_entry(wanted);
  if (entry != nullptr)
    entry->was_read = true;
  return entry;
}

Section &Section::enter(const std::string &wanted) {
  remember(valid_sections, wanted);
  if (const Entry *entry = find_entry(wanted))
    throw InputError(entry->origin, "This is a section, not an entry: write " +
                                        in_quotes("subsection " + wanted) + ".");
  Section *section = find_section(wanted);
  if (section == nullptr) {
    section = &open(wanted, origin);
    section->is_given = false;
  }
  section->was_entered = true;
  return *section;
}

std::list<Entry> &Section::read_all() {
  for (Entry &entry : entries)
    entry.was_read = true;
  return entries;
}

std::list<Section> &Section::enter_all() {
  for (Section &section : sections)
    section.was_entered = true;
  return sections;
}

Entry *Section::misspelling_of(const std::string &wanted) {
  for (Entry &entry : entries)
    if (!entry.was_read && !nearest(entry.name, {wanted}).empty())
      return &entry;
  return nullptr;
}

void Section::give_up() {
  read_all();
  for (Section &section : enter_all())
    section.give_up();
}

void Section::reject_unread(bool in_subsections) const {
  Complaints complaints;
  list_unread(in_subsections, complaints);
  complaints.raise();
}

void Section::list_unread(bool in_subsections, Complaints &complaints) const {
  for (const Entry &entry : entries)
    if (!entry.was_read)
      complaints.add(InputError(entry.origin, "There is no entry " + in_quotes(entry.name) +
                                                  " here." +
                                                  suggestion(entry.name, valid_entries)));
  for (const Section &section : sections)
    if (!section.was_entered)
      complaints.add(InputError(section.origin, "There is no section " + in_quotes(section.name) +
                                                    " here." +
                                                    suggestion(section.name, valid_sections)));
    else if (in_subsections)
      section.list_unread(true, complaints);
}

void Section::write(std::ostream &out, unsigned depth) const {
  const std::string indent(2 * std::size_t{depth}, ' ');
  for (const Entry &entry : entries)
    if (!entry.is_default || !entry.value.empty())
      out << indent << trimmed("set " + escaped(entry.name) + " = " + escaped(entry.value))
          << (entry.is_default ? "  # default\n" : "\n");
  for (const Section &section : sections)
    if (section.is_given || !section.entries.empty()) {
      out << (depth == 0 ? "\n" : "") << indent << "subsection " << escaped(section.name) << '\n';
      section.write(out, depth + 1);
      out << indent << "end\n";
    }
}

} // namespace convecta::internal
