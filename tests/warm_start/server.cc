// Runs the program for the tests, in forks of one process that has its libraries loaded already.
// Loading them takes longer than most of the tests' cases. The standard input is a listening
// socket, and client.py beside this file is the other end.
#include "app/program.h"
#include "plugins/registry.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

constexpr std::size_t longest_request = 1 << 20;
constexpr int broken_request = 125;

/// Takes over the client's standard streams, and returns its words: the working folder, the number
/// of arguments, the arguments, and the environment.
std::vector<char *> receive(int client, std::vector<char> &text) {
  std::array<int, 3> streams = {};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof streams)> control = {};
  iovec buffer = {text.data(), text.size()};
  msghdr message = {nullptr, 0, &buffer, 1, control.data(), control.size(), 0};
  const ssize_t length = recvmsg(client, &message, MSG_CMSG_CLOEXEC);
  if (length <= 0 || CMSG_FIRSTHDR(&message) == nullptr)
    std::_Exit(broken_request);
  std::memcpy(streams.data(), CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof streams);
  for (int i = 0; i < 3; ++i)
    dup2(streams[i], i);
  std::vector<char *> words;
  for (char *word = text.data(); word < text.data() + length; word += std::strlen(word) + 1)
    words.push_back(word);
  return words;
}

/// The client sends nothing more, so the next event on the socket is its end.
void die_with(int client) {
  fcntl(client, F_SETOWN, getpid());
  fcntl(client, F_SETSIG, SIGKILL);
  fcntl(client, F_SETFL, O_ASYNC);
}

[[noreturn]] void run_for(int client) {
  std::vector<char> text(longest_request);
  const std::vector<char *> words = receive(client, text);
  die_with(client);
  if (chdir(words.at(0)) != 0)
    std::_Exit(broken_request);
  const int argc = std::stoi(words.at(1));
  const auto environment = words.begin() + 2 + argc;
  clearenv();
  for (auto variable = environment; variable != words.end(); ++variable)
    putenv(*variable);
  std::vector<char *> argv(words.begin() + 2, environment);
  argv.push_back(nullptr);
  std::exit(convecta::internal::run_program(argc, argv.data()));
}

/// Runs the program with the client's priority, and sends back how it ended.
void serve(int client) {
  std::signal(SIGCHLD, SIG_DFL);
  ucred peer = {};
  socklen_t size = sizeof peer;
  getsockopt(client, SOL_SOCKET, SO_PEERCRED, &peer, &size);
  setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, peer.pid));
  const pid_t run = fork();
  if (run == 0)
    run_for(client);
  if (int status = 0; run > 0 && waitpid(run, &status, 0) == run)
    send(client, &status, sizeof status, MSG_NOSIGNAL);
}

} // namespace

int main() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGCHLD, SIG_IGN);
  convecta::internal::load_built_in_plugins();
  while (true) {
    const int client = accept4(STDIN_FILENO, nullptr, nullptr, SOCK_CLOEXEC);
    if (client < 0)
      return broken_request;
    if (fork() == 0) {
      serve(client);
      std::_Exit(0);
    }
    close(client);
  }
}
