// convecta examples: the shipped cases.
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Lists them, or copies one with the files that it names. Nothing is overwritten.
void offer_examples(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
