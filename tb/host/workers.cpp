#include "tb/host/workers.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <list>
#include <system_error>
#include <utility>

#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace macirq::tb {
namespace {

constexpr int job_threw = 1;

[[noreturn]] void fail(const char* what) {
  throw std::system_error(errno, std::generic_category(), what);
}

// Leaves by _exit: the worker's copies of the caller's objects, such as unfinished output files,
// must not be destroyed.
[[noreturn]] void work(const Job& job, int pipe) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::string reply;
  int status = 0;
  try {
    reply = job();
  } catch (const std::exception& error) {
    reply = error.what();
    status = job_threw;
  }
  for (std::size_t sent = 0; sent < reply.size();) {
    const ssize_t count = write(pipe, reply.data() + sent, reply.size() - sent);
    if (count < 0) _exit(job_threw);
    sent += static_cast<std::size_t>(count);
  }
  _exit(status);
}

class Worker {
 public:
  Worker(const Job& job, std::string& reply) : reply_(reply) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) fail("cannot make a pipe for a worker");
    std::fflush(nullptr);
    process_ = fork();
    if (process_ == 0) work(job, ends[1]);
    close(ends[1]);
    pipe_ = ends[0];
    if (process_ < 0) {
      close(pipe_);
      fail("cannot start a worker");
    }
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  ~Worker() {
    close(pipe_);
    if (process_ == 0) return;
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }

  pollfd readable() const { return {pipe_, POLLIN, 0}; }

  /// Takes what the worker has sent. Returns true once it has ended well.
  bool collect() {
    std::array<char, 1 << 16> block;
    const ssize_t count = read(pipe_, block.data(), block.size());
    if (count < 0) fail("cannot read from a worker");
    reply_.append(block.data(), static_cast<std::size_t>(count));
    if (count > 0) return false;

    int status = 0;
    waitpid(std::exchange(process_, 0), &status, 0);
    if (WIFSIGNALED(status)) {
      throw std::runtime_error(std::string("a worker died: ") + strsignal(WTERMSIG(status)));
    }
    if (WEXITSTATUS(status) != 0)
      throw std::runtime_error(reply_.empty() ? "a worker failed" : reply_);
    return true;
  }

 private:
  std::string& reply_;
  pid_t process_ = 0;
  int pipe_ = -1;
};

}  // namespace

std::vector<std::string> run_in_workers(const std::vector<Job>& jobs, unsigned at_once) {
  std::vector<std::string> replies(jobs.size());
  std::list<Worker> workers;
  for (std::size_t next = 0; next < jobs.size() || !workers.empty();) {
    for (; next < jobs.size() && workers.size() < std::max(at_once, 1U); ++next) {
      workers.emplace_back(jobs[next], replies[next]);
    }
    std::vector<pollfd> pipes;
    for (const Worker& worker : workers) pipes.push_back(worker.readable());
    if (poll(pipes.data(), pipes.size(), -1) < 0 && errno != EINTR) fail("cannot wait for workers");
    auto worker = workers.begin();
    for (const pollfd& pipe : pipes) {
      worker = pipe.revents != 0 && worker->collect() ? workers.erase(worker) : std::next(worker);
    }
  }
  return replies;
}

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1;
}

}  // namespace macirq::tb
