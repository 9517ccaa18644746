// MPI and the libraries on top of it, from the start of a process to its end.
#pragma once

#include <memory>

namespace convecta::internal {

class Session {
public:
  explicit Session(char **argv);
  ~Session();

  /// After an error: waits a while for all other ranks to call this too. If they do not, the error
  /// is this rank's alone and they wait for it elsewhere, so that only abort() can end them.
  bool all_ranks_arrive() const;

  [[noreturn]] static void abort(int status);

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
};

} // namespace convecta::internal
