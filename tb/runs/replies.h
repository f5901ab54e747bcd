// Structs through a worker's pipe. Both ends are one program, so the fields go in order and with no
// names. A number goes in as many groups of seven bits as it needs.
#pragma once

#include <array>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "tb/host/workers.h"
#include "tb/results/fields.h"

namespace macirq::tb {

/// Either way, `Pipe` moves the bytes of plain values and of strings.
template <class Pipe>
class ReplyArchive : public Pipe {
 public:
  using Pipe::Pipe;

  template <class Given>
  void move(Given& value) {
    using T = std::remove_const_t<Given>;
    constexpr bool reads = !std::is_const_v<Given>;
    if constexpr (std::is_scalar_v<T> || std::is_same_v<T, Nanoseconds> ||
                  std::is_same_v<T, std::string>) {
      this->move_plain(value);
    } else if constexpr (std::is_same_v<T, Scalar>) {
      const std::array<Scalar, 5> kinds = {Scalar{}, false, std::int64_t{}, 0.0, std::string()};
      [[maybe_unused]] const std::size_t kind = count(value.index());
      if constexpr (reads) value = kinds.at(kind);
      std::visit([this](auto& held) { this->move(held); }, value);
    } else if constexpr (is_a<T, std::optional>) {
      if (count(value ? 1 : 0) == 0) return;
      if constexpr (reads) value.emplace();
      move(*value);
    } else if constexpr (is_a<T, std::vector>) {
      [[maybe_unused]] const std::size_t size = count(value.size());
      if constexpr (reads) value.resize(size);
      for (auto& item : value) move(item);
    } else if constexpr (is_a<T, Named>) {
      move_named(value);
    } else if constexpr (!std::is_same_v<T, std::monostate>) {
      T::fields(*this, value);
    }
  }

  template <class T>
  void operator()(std::string_view /*name*/, T& value) {
    move(value);
  }
  template <class T>
  void required(std::string_view /*name*/, T& value) {
    move(value);
  }
  template <class T>
  void if_set(std::string_view /*name*/, T& value) {
    move(value);
  }

 private:
  // Gives the writer's.
  std::size_t count(std::size_t own) {
    auto small = static_cast<std::uint32_t>(own);
    this->move_plain(small);
    return small;
  }
  template <class T>
  void move_named(const Named<T>& all) {
    count(all.size());
    for (const auto& [name, item] : all) {
      move(name);
      move(item);
    }
  }
  template <class T>
  void move_named(Named<T>& all) {
    std::string name;
    for (std::size_t left = count(0); left > 0; --left) {
      move(name);
      move(all[name]);
    }
  }
};

/// It gives more than is needed, nearly always.
struct ReplySizer {
  template <class T>
  void move_plain(const T& value) {
    size += sizeof value;
  }
  void move_plain(const std::string& text) { size += sizeof(std::uint32_t) + text.size(); }

  std::size_t size = 0;
};

struct ReplyWriter {
  template <class T>
  void move_plain(const T& value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    for (; bits >= 0x80; bits >>= 7) bytes += static_cast<char>(bits | 0x80);
    bytes += static_cast<char>(bits);
  }
  // A guest's text may be any bytes, and no output is to have those.
  void move_plain(const std::string& text) {
    const std::string valid = valid_utf8(text);
    move_plain(static_cast<std::uint32_t>(valid.size()));
    bytes += valid;
  }

  std::string bytes;
};

struct ReplyReader {
  explicit ReplyReader(std::string_view reply) : unread(reply) {}

  template <class T>
  void move_plain(T& value) {
    std::uint64_t bits = 0;
    for (unsigned shift = 0, group = 0x80; group >= 0x80 && shift < 64; shift += 7) {
      group = static_cast<unsigned char>(take(1).front());
      bits |= std::uint64_t{group & 0x7F} << shift;
    }
    std::memcpy(static_cast<void*>(&value), &bits, sizeof value);
  }
  void move_plain(std::string& text) {
    std::uint32_t size = 0;
    move_plain(size);
    text = take(size);
  }
  std::string_view take(std::size_t size) {
    if (size > unread.size()) throw std::runtime_error("a worker's reply was cut short");
    return std::exchange(unread, unread.substr(size)).substr(0, size);
  }

  std::string_view unread;
};

template <class T>
std::string as_reply(const T& value) {
  ReplyArchive<ReplySizer> sizer;  // a string that doubles as it grows needs three times the room
  sizer.move(value);
  ReplyArchive<ReplyWriter> writer;
  writer.bytes.reserve(sizer.size);
  writer.move(value);
  return std::move(writer.bytes);
}

template <class T>
T from_reply(const std::string& reply) {
  T value{};
  ReplyArchive<ReplyReader>(reply).move(value);
  return value;
}

/// Runs each job in a worker, as run_in_workers does. One that never began gives nothing.
template <class T>
std::vector<std::optional<T>> results_of(const std::vector<std::function<T()>>& jobs,
                                         unsigned at_once,
                                         const std::string& doing = "simulating") {
  std::vector<Job> as_text;
  as_text.reserve(jobs.size());
  for (const auto& job : jobs) as_text.emplace_back([&job] { return as_reply(job()); });
  std::vector<std::optional<T>> results;
  for (const std::string& reply : run_in_workers(as_text, at_once, doing))
    results.push_back(reply.empty() ? std::nullopt : std::optional(from_reply<T>(reply)));
  return results;
}

}  // namespace macirq::tb
