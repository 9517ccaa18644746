// The kernel's side of Parameters.
#pragma once

#include "input/scope.h"

#include <convecta/parameters.h>

namespace convecta::internal {

/// Such as "at least 0"; empty for a range without limits.
std::string describe(const Range &range);

bool contains(const Range &range, double value);

class Reader {
public:
  /// With `declarations`, it collects them there, and makes up the values that are required.
  Reader(Section &section, const Scope &scope, std::vector<Declaration> *declarations = nullptr)
      : section(section), scope(scope), declarations(declarations) {}

  /// The user's entry, or else the default, which is then written into the section. `stand_in`
  /// serves for a required value while declarations are collected.
  const Entry &read(const Declaration &declaration, const std::string &stand_in);

  /// The value of one item of an entry, checked against the range.
  double number(const std::string &text, const Origin &origin, const Range &range);

  /// The items of a list, of which there must be `count` unless that is zero.
  static std::vector<std::string> items(const Entry &entry, unsigned count);

  /// Throws if a list of numbers could be one number with a decimal comma.
  static void reject_decimal_comma(const Entry &entry);
  /// An absolute path, which also replaces the entry's, so that parameters.prm runs from any
  /// folder.
  std::string path(const std::string &name, const std::string &help, const Default &value);

  /// Does a part of reading an entry. With `complaints`, its error goes there, and the caller goes
  /// on.
  template <class Work> void attempt(const Work &work) {
    if (complaints == nullptr)
      work();
    else
      has_failed |= !complaints->attempt(work);
  }

  static Reader &of(Parameters &parameters) { return parameters.reader; }

  Origin origin_of(const std::string &name) const;
  bool is_describing() const { return declarations != nullptr; }

  Section &section;
  const Scope &scope;
  Complaints *complaints = nullptr;
  bool has_failed = false;

private:
  std::vector<Declaration> *declarations;
};

} // namespace convecta::internal
