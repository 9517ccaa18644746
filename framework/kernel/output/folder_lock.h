// Keeps two runs from writing into one folder. The system lifts it when the process ends in any
// way.
#pragma once

#include <convecta/advanced/errors.h>

#include <filesystem>

namespace convecta::internal {

class FolderLock {
public:
  /// Throws if another run holds the folder. A file system without locks holds none.
  FolderLock(const std::filesystem::path &folder, const Origin &asked_at);
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;
  ~FolderLock();

private:
  int descriptor;
};

} // namespace convecta::internal
