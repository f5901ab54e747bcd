#include "tb/host/workers.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <iostream>
#include <list>
#include <numeric>
#include <optional>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tb/host/interruption.h"
#include "tb/host/progress.h"
#include "tb/host/shared.h"
#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

int pipe_to_parent = -1;
const Shared<double>* share_done = nullptr;

[[noreturn]] void fail(const char* what) {
  throw std::system_error(errno, std::generic_category(), what);
}

// Leaves by _exit: the worker's copies of the caller's objects, such as unfinished output files,
// must not be destroyed.
[[noreturn]] void reply_and_leave(Reply::Kind kind, std::string_view text) {
  std::cout.flush();  // what the user's C++ has printed
  std::fflush(nullptr);
  while (!text.empty()) {
    const ssize_t count = write(pipe_to_parent, text.data(), text.size());
    if (count < 0) _exit(static_cast<int>(Reply::Kind::failed));
    text.remove_prefix(static_cast<std::size_t>(count));
  }
  _exit(static_cast<int>(kind));
}

[[noreturn]] void work(const Job& job, int pipe, const Shared<double>& done) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGINT, SIG_IGN);  // the parent hears it, and asks
  std::signal(SIGTERM, SIG_DFL);
  share_done = &done;
  pipe_to_parent = pipe;
  try {
    reply_and_leave(Reply::Kind::done, job());
  } catch (const InputError& error) {
    reply_and_leave(Reply::Kind::bad_input, error.what());
  } catch (const std::exception& error) {
    reply_and_leave(Reply::Kind::failed, error.what());
  }
}

class Worker {
 public:
  Worker(const Job& job, std::size_t number) : number_(number) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) fail("cannot make a pipe for a worker");
    std::fflush(nullptr);
    process_ = fork();
    if (process_ == 0) work(job, ends[1], done_);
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

  std::size_t number() const { return number_; }
  double done() const { return done_.get(); }

  /// Takes what the worker has sent. Gives the reply once it has ended.
  std::optional<Reply> collect() {
    std::array<char, 1 << 16> block;
    const ssize_t count = read(pipe_, block.data(), block.size());
    if (count < 0) fail("cannot read from a worker");
    text_.append(block.data(), static_cast<std::size_t>(count));
    if (count > 0) return std::nullopt;

    int status = 0;
    waitpid(std::exchange(process_, 0), &status, 0);
    if (WIFSIGNALED(status)) {
      return Reply{Reply::Kind::failed,
                   std::string("a worker died: ") + strsignal(WTERMSIG(status))};
    }
    if (WEXITSTATUS(status) == 0) return Reply{Reply::Kind::done, std::move(text_)};
    if (text_.empty()) return Reply{Reply::Kind::failed, "a worker failed"};
    const bool bad_input = WEXITSTATUS(status) == static_cast<int>(Reply::Kind::bad_input);
    return Reply{bad_input ? Reply::Kind::bad_input : Reply::Kind::failed, std::move(text_)};
  }

 private:
  std::size_t number_;
  Shared<double> done_;
  std::string text_;
  pid_t process_ = 0;
  int pipe_ = -1;
};

}  // namespace

std::string Reply::value() && {
  if (kind == Kind::bad_input) throw InputError(text);
  if (kind == Kind::failed) throw std::runtime_error(text);
  return std::move(text);
}

void for_each_reply(const std::vector<Job>& jobs, unsigned at_once,
                    const std::function<void(std::size_t job, Reply)>& take,
                    const std::string& doing, std::vector<double> lengths) {
  lengths.resize(jobs.size(), 1);
  const double whole = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  double ended = 0;
  Progress progress(doing);
  std::list<Worker> workers;
  for (std::size_t next = 0;;) {
    for (; next < jobs.size() && workers.size() < std::max(at_once, 1U) && !is_interrupted();
         ++next) {
      workers.emplace_back(jobs[next], next);
    }
    if (workers.empty()) return;
    std::vector<pollfd> pipes;
    double done = ended;
    for (const Worker& worker : workers) {
      pipes.push_back(worker.readable());
      done += worker.done() * lengths[worker.number()];
    }
    progress.show(done / whole);
    if (poll(pipes.data(), pipes.size(), Progress::period.count()) < 0 && errno != EINTR)
      fail("cannot wait for workers");
    give_up_if_told();

    auto worker = workers.begin();
    for (const pollfd& pipe : pipes) {
      std::optional<Reply> reply = pipe.revents != 0 ? worker->collect() : std::nullopt;
      if (reply) ended += lengths[worker->number()];
      if (reply) take(worker->number(), std::move(*reply));
      worker = reply ? workers.erase(worker) : std::next(worker);
    }
  }
}

bool is_worker() { return pipe_to_parent >= 0; }

void report_done(double share) {
  if (share_done != nullptr) share_done->set(share);
}

void abandon_job(std::string_view why) { reply_and_leave(Reply::Kind::bad_input, why); }

std::vector<std::string> run_in_workers(const std::vector<Job>& jobs, unsigned at_once,
                                        const std::string& doing) {
  std::vector<std::string> texts(jobs.size());
  for_each_reply(
      jobs, at_once,
      [&texts](std::size_t job, Reply reply) { texts[job] = std::move(reply).value(); }, doing);
  return texts;
}

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1;
}

}  // namespace macirq::tb
