// Named numbers and texts, in which the parts of a run put their state.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace convecta::internal {

struct Archive {
  double number(const std::string &name) const { return numbers.at(name).at(0); }
  void set(const std::string &name, double value) { numbers[name] = {value}; }
  bool has(const std::string &name) const { return numbers.count(name) > 0; }

  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;
};

} // namespace convecta::internal
