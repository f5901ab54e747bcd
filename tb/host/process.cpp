#include "tb/host/process.h"

#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace macirq::tb {

Process::Process(std::vector<std::string> command, const std::filesystem::path& folder,
                 const std::filesystem::path& product) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (product.empty()) {
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  } else {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, product.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0666);
  }
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  if (posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ) != 0) {
    process_ = 0;
  }
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  pipe_ = ends[0];
}

Process::~Process() {
  wait();
  close(pipe_);
}

Process::Ended Process::wait(Progress* progress) {
  if (process_ == 0) return {false, false, ""};
  std::string output;
  std::array<char, 4096> block{};
  for (pollfd pipe{pipe_, POLLIN, 0};;) {
    if (progress != nullptr) progress->show();
    if (poll(&pipe, 1, Progress::period.count()) <= 0) continue;
    const ssize_t count = read(pipe_, block.data(), block.size());
    if (count <= 0) break;
    output.append(block.data(), static_cast<std::size_t>(count));
  }
  int status = 0;
  waitpid(std::exchange(process_, 0), &status, 0);
  return {true, WIFEXITED(status) && WEXITSTATUS(status) == 0, output};
}

}  // namespace macirq::tb
