// The names of regions or of boundaries, and the rules that give them to cells or faces.
#pragma once

#include "mesh/reference_cell.h"
#include "plugins/selection.h"

namespace convecta::internal {

/// What a generator or a file calls a cell or face.
struct Tags {
  std::set<int> numbers;
  std::set<std::string> names;
};

class Labelling {
public:
  /// The `id` of an inner face.
  static constexpr int interface_id = -1;

  /// Each number is a name of its own. A name in the section replaces one of the tags.
  Labelling(const std::map<int, Tags> &tags, Section &section, const Scope &scope);

  /// For tags whose names are indices into these.
  Labelling(const std::map<int, Tags> &tags, std::vector<std::string> all_names);

  /// For the key of its tags. A condition holds if it does for any of their numbers as `id`.
  LabelSet labels(const Place &centre, int key, bool is_inner = false) const;

  std::vector<std::string> names;

private:
  struct Known {
    LabelSet labels;
    std::vector<int> numbers;
  };

  std::map<int, Known> known;
  std::vector<Scope::Function> conditions; ///< For the last of the names.
};

} // namespace convecta::internal
