// The regions or boundaries that an entry names.
#pragma once

#include "input/reader.h"

namespace convecta::internal {

/// The names that a mesh gives to its parts. A label is an index into one of these lists.
struct LabelNames {
  std::vector<std::string> regions, boundaries;
  bool are_known = true; ///< Not if the mesh has an error. Then any name passes.
};

/// The labels of one cell or face, which may have any number of them.
using LabelSet = std::vector<unsigned>;

/// The only label of a cell that has died. No Selection contains it.
constexpr unsigned dead_label = -1;

inline bool is_dead(const LabelSet &labels) { return !labels.empty() && labels[0] == dead_label; }

/// Such as `"left"`, for messages.
std::string describe(const LabelSet &labels, const std::vector<std::string> &names);

struct Selection {
  bool all = true;
  LabelSet labels;
  Origin origin;

  bool contains(const LabelSet &those) const;
};

Selection read_regions(Reader &reader, const LabelNames &names);
Selection read_regions(Reader &reader, const LabelNames &names, const Declaration &declaration);
Selection read_boundaries(Reader &reader, const LabelNames &names);

} // namespace convecta::internal
