#include "tb/rtl/rehearsal.h"

#include <fmt/ranges.h>
#include <sys/time.h>

#include "tb/host/workers.h"
#include "tb/rtl/design_files.h"
#include "tb/rtl/digest.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr unsigned largest_data = 1024;  // MB

std::string start_up(const Verilated& design, verilated::Maker* maker, const RtlFiles& files) {
  const RtlFiles::Paths folders = files.data_folders();
  const std::unique_ptr<verilated::Model> model(maker());
  std::set<std::filesystem::path> read;
  std::string digest;
  model->host().open = [&](const char* name, const char* mode) {
    if (*mode != 'r') return open_draft(name, mode);  // which is never committed
    const std::optional<std::filesystem::path> file = find_data(name, folders);
    if (file && std::filesystem::is_regular_file(*file) && read.insert(*file).second)
      digest = Digest().add(digest).add(read_file(*file, largest_data)).hex();
    return open_for_design(name, "r", folders);
  };
  auto* clock = static_cast<std::uint8_t*>(model->signals().front().bits);
  try {
    for (int edge = 0; edge < 5; ++edge, *clock ^= 1) model->eval();
  } catch (const verilated::Stop& stop) {
    if (stop.kind == verilated::Stop::Kind::no_file)
      throw InputError(files.place, missing_file_message(stop.file, folders));
    if (stop.is_oscillation() && design.first_delay) refuse_clock_by_delay(*design.first_delay);
  }
  return digest;
}

}  // namespace

std::string rehearse(const Verilated& design, verilated::Maker* maker, const RtlFiles& files) {
  if (!opens_files(design.code) && !design.first_delay) return "";
  std::string digest;
  const Job job = [&] {
    const itimerval at_most{{0, 0}, {20, 0}};
    setitimer(ITIMER_VIRTUAL, &at_most, nullptr);
    return start_up(design, maker, files);
  };
  // Whatever else goes wrong is left for the run to report.
  for_each_reply(
      {job}, 1,
      [&digest](std::size_t /*job*/, const Reply& reply) {
        if (reply.kind == Reply::Kind::bad_input) throw InputError(reply.text);
        if (reply.kind == Reply::Kind::done) digest = reply.text;
      },
      "starting RTL");
  return digest;
}

std::string missing_file_message(const std::string& name, const RtlFiles::Paths& folders) {
  return fmt::format(
      "the RTL loads a memory from {}, and there is no such file beside its sources ({}), in an "
      "include folder or in the current one",
      in_quotes(name), folders.front().string());
}

}  // namespace macirq::tb
