// The parameter file as a tree, which remembers what has been read from it.
#pragma once

#include <convecta/advanced/errors.h>
#include <convecta/parameters.h>

#include <list>
#include <map>
#include <memory>
#include <ostream>
#include <vector>

namespace convecta::internal {

class PlaceFunction;
class Table;

/// What the line that reads a parameter says about it.
struct Declaration {
  std::string name;
  std::string type;
  std::string unit;
  std::string help;
  std::optional<std::string> value; ///< The default. An empty one means "optional".
  Range range;
};

struct Entry {
  std::string name;
  std::string value;
  Origin origin;
  bool is_default = false; ///< Filled in by a reader, not typed by the user.
  bool was_read = false;
};

class Section {
public:
  std::string name;
  Origin origin;
  std::list<Entry> entries;
  std::list<Section> sections;

  /// Of the entries that readers have asked for, by name.
  std::map<std::string, Declaration> declarations;

  /// Whether the user wrote this section, as opposed to a reader asking for it.
  bool is_given = false;
  /// What a subsection of Tables has been read into.
  std::shared_ptr<const Table> table;
  /// The same for one of Stored fields.
  std::shared_ptr<const PlaceFunction> function;

  Entry *find_entry(const std::string &wanted);
  Section *find_section(const std::string &wanted);

  /// The form in which the names of this section's entries are compared.
  std::string key(const std::string &entry_name) const;

  std::string path_of(const std::string &child) const;

  /// Adds an entry, or replaces the entry or section of that name.
  Entry &set(const std::string &entry_name, const std::string &value, Origin where);

  /// Adds or finds a section, which replaces an entry of that name.
  Section &open(const std::string &section_name, Origin where);

  /// Finds an entry on behalf of a reader, so that its name counts as valid here.
  Entry *read(const std::string &wanted);

  /// Finds a section on behalf of a reader. One that the user left out is empty.
  Section &enter(const std::string &wanted);

  /// For sections whose children the user names: counts them all as read.
  std::list<Entry> &read_all();
  std::list<Section> &enter_all();

  /// The unread entry that is most likely a misspelling of this name.
  Entry *misspelling_of(const std::string &wanted);

  /// After an error has kept a reader from getting through it: counts all below it as read.
  void give_up();
  /// Throws for the entries and sections below this one that nothing has read.
  void reject_unread(bool in_subsections = true) const;

  void write(std::ostream &out, unsigned depth = 0) const;

private:
  void list_unread(bool in_subsections, Complaints &complaints) const;

  bool was_entered = false;
  std::vector<std::string> valid_entries, valid_sections;
};

} // namespace convecta::internal
