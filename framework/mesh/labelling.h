// The names of regions or of boundaries, and the rules that give them to cells or faces.
#pragma once

#include "mesh/reference_cell.h"
#include "plugins/selection.h"

namespace convecta::internal {

class Labelling {
public:
  /// The `id` of a face between two regions.
  static constexpr int interface_id = -1;

  /// Each id is a name of its own. A name in the section replaces a generator's.
  Labelling(const std::set<unsigned> &ids, const std::map<std::string, unsigned> &generator_names,
            Section &section, const Scope &scope);

  LabelSet labels(const Place &centre, int id) const;

  std::vector<std::string> names;

private:
  std::vector<Scope::Function> conditions;
};

} // namespace convecta::internal
