#include "runtime/session.h"

#include <gtest/gtest.h>

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  const convecta::internal::Session session(argv);
  return RUN_ALL_TESTS();
}
