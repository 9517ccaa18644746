// Where tracers start.
#pragma once

#include "local_flow.h"

namespace convecta {

class Seeds {
public:
  explicit Seeds(Setup &setup);

  /// Some of those in a box may lie outside the fluid.
  std::vector<Triple> places(const LocalFlow &flow) const;

  std::size_t size() const { return count; }
  bool are_listed() const { return !listed.empty(); }

private:
  unsigned dim;
  std::vector<double> listed, lower, upper;
  std::size_t count;
};

} // namespace convecta
