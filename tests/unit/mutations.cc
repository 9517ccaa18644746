#include "parser_trial.h"

#include <convecta/advanced/files.h>

#include <gtest/gtest.h>

#include <random>

namespace convecta::internal {
namespace {

std::string mutated(std::string bytes, std::mt19937 &generator) {
  const std::vector<std::string> pieces = {
      "",   "-1", "0", "4294967296", "1e999",           "nan", ",",
      "\n", "*",  "(", "\"",         std::string(1, 0), "\xFF"};
  for (unsigned n = 1 + generator() % 3; n > 0 && !bytes.empty(); --n) {
    const std::size_t place = generator() % bytes.size(), length = generator() % 4;
    const unsigned kind = generator() % 3;
    bytes.replace(place, length,
                  kind == 0   ? pieces[generator() % pieces.size()]
                  : kind == 1 ? bytes.substr(generator() % bytes.size(), generator() % 40)
                              : std::to_string(generator() % 10));
  }
  return bytes;
}

TEST(Parsers, AcceptOrRefuseAnyCutOrMutation) {
  load_built_in_plugins();
  unsigned n_samples = 0;
  for (const auto &sample : std::filesystem::recursive_directory_iterator(CONVECTA_SAMPLES)) {
    if (!sample.is_regular_file())
      continue;
    SCOPED_TRACE(sample.path());
    ++n_samples;
    const std::string parser = sample.path().parent_path().filename(),
                      bytes = read_file(sample.path()).value();
    EXPECT_TRUE(try_parser(parser, bytes));
    std::mt19937 generator(bytes.size());
    unsigned n_refused = 0;
    for (std::size_t length = 0; length < bytes.size(); ++length)
      n_refused += try_parser(parser, bytes.substr(0, length)) ? 0 : 1;
    for (unsigned round = 0; round < 2000; ++round)
      n_refused += try_parser(parser, mutated(bytes, generator)) ? 0 : 1;
    EXPECT_GT(n_refused, 100);
  }
  EXPECT_GE(n_samples, 13);
}

} // namespace
} // namespace convecta::internal
