// convecta fit: the constants with which a material meets measured curves best.
#pragma once

#include "app/command_line.h"
#include "input/reader.h"
#include "runtime/log.h"

namespace convecta::internal {

/// The section Fit, but for its subsections.
struct FitSettings {
  explicit FitSettings(Reader &reader);

  std::vector<std::string> constants;
  std::string experiment;
};

/// Collective; the first rank does the work.
void run_fit(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
