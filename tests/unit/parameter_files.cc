#include "input/prm_file.h"

#include <convecta/advanced/text.h>

#include <gtest/gtest.h>

#include <random>
#include <sstream>

namespace convecta::internal {
namespace {

TEST(ParameterFile, ReadsWhatEditorsWrite) {
  Section root = read_prm_text("\xEF\xBB\xBFSUBSECTION  My   Mesh # note\r\n"
                               "\tset cells=1, \\\r\n  2\r\nEnd",
                               "case.prm");
  const Entry *entry = root.enter("my mesh").read("Cells");
  ASSERT_NE(entry, nullptr);
  EXPECT_EQ(split(entry->value), (std::vector<std::string>{"1", "2"}));
  EXPECT_EQ(entry->origin.place(), "case.prm:2");
}

TEST(ParameterFile, KeepsTheCaseOfConstants) {
  Section root = read_prm_text("subsection Constants\nset a = 1\nset A = 2\nend", "case.prm");
  apply_override(root, "A=3");
  EXPECT_EQ(root.enter("Constants").read("a")->value, "1");
  EXPECT_EQ(root.enter("Constants").read("A")->value, "3");
}

TEST(ParameterFile, AnyValueSurvivesWritingAndReading) {
  const std::string alphabet = "ab #\\=,;\"'$(){}\t";
  std::mt19937 generator(3);
  for (unsigned trial = 0; trial < 2000; ++trial) {
    std::string value;
    for (unsigned length = generator() % 8; length > 0; --length)
      value += alphabet[generator() % alphabet.size()];
    Section root;
    root.open("Part", {}).set("Name", trimmed(value), {});
    std::ostringstream text;
    root.write(text);
    EXPECT_EQ(read_prm_text(text.str(), "copy.prm").enter("Part").read("Name")->value,
              trimmed(value));
  }
}

} // namespace
} // namespace convecta::internal
