// The tasks of a job array take turns at what they share.
#pragma once

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>

namespace convecta::internal {

/// Waits until no other process has one for this folder. A file system without locks has no turns.
class Turn {
public:
  explicit Turn(const std::filesystem::path &folder)
      : descriptor(open((folder / "sweep.lock").c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666)) {
    if (descriptor >= 0)
      flock(descriptor, LOCK_EX);
  }
  Turn(const Turn &) = delete;
  Turn &operator=(const Turn &) = delete;
  ~Turn() {
    if (descriptor >= 0)
      close(descriptor);
  }

private:
  int descriptor;
};

} // namespace convecta::internal
