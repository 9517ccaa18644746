// The libFuzzer target for the parser that the variable PARSER names.
#include "../unit/parser_trial.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char *data, std::size_t size) {
  static const std::string parser = std::getenv("PARSER");
  convecta::internal::try_parser(parser, {data, size});
  return 0;
}
