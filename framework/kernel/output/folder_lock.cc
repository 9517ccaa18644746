#include "output/folder_lock.h"

#include <convecta/advanced/text.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace convecta::internal {

FolderLock::FolderLock(const std::filesystem::path &folder, const Origin &asked_at)
    : descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
    return;
  close(descriptor);
  throw InputError(asked_at, "Another run is writing into " + in_quotes(folder) +
                                 ". Wait for it, or give another --output.");
}

FolderLock::~FolderLock() {
  if (descriptor >= 0)
    close(descriptor);
}

} // namespace convecta::internal
