#include "tb/trace/vcd_writer.h"

#include <algorithm>

#include <fmt/core.h>

#include "tb/host/output_file.h"

namespace macirq::tb {
namespace {

std::string identifier(std::string name) {
  const auto foreign = [](unsigned char letter) {
    return letter >= 0x80 || std::isalnum(letter) == 0;
  };
  std::replace_if(name.begin(), name.end(), foreign, '_');
  return std::isdigit(static_cast<unsigned char>(name.at(0))) != 0 ? "_" + name : name;
}

// Letters only, since some readers trip over a code that begins with '$' or '#'.
std::string code_for(std::size_t index) {
  std::string code;
  do {
    code += static_cast<char>('A' + index % 26);
    index /= 26;
  } while (index > 0);
  return code;
}

}  // namespace

VcdWriter::Signal VcdWriter::add(const Scope& scope, const std::string& name, unsigned width) {
  std::string unique = identifier(name);
  for (int copy = 2; !taken_.emplace(scope, unique).second; ++copy) {
    unique = fmt::format("{}_{}", identifier(name), copy);
  }
  const auto signal = static_cast<Signal>(variables_.size());
  variables_.push_back({scope, unique, width, code_for(raw(signal)), {}, {}});
  if (width == text_width) {
    set(signal, "-");
  } else {
    set(signal, 0);
  }
  return signal;
}

void VcdWriter::begin(Nanoseconds at) {
  now_ = stamped_ = at;
  std::vector<const Variable*> by_scope;
  by_scope.reserve(variables_.size());
  for (const Variable& variable : variables_) by_scope.push_back(&variable);
  std::stable_sort(by_scope.begin(), by_scope.end(),
                   [](const Variable* a, const Variable* b) { return a->scope < b->scope; });

  out_ << "$version macirq $end\n$timescale 1ns $end\n";
  Scope open;
  const auto move_to = [&](const Scope& scope) {
    while (open.size() > scope.size() || !std::equal(open.begin(), open.end(), scope.begin())) {
      out_ << "$upscope $end\n";
      open.pop_back();
    }
    while (open.size() < scope.size()) {
      open.push_back(scope[open.size()]);
      out_ << "$scope module " << identifier(open.back()) << " $end\n";
    }
  };
  for (const Variable* variable : by_scope) {
    move_to(variable->scope);
    const bool text = variable->width == text_width;
    const std::string range =
        variable->width > 1 ? fmt::format(" [{}:0]", variable->width - 1) : "";
    out_ << fmt::format("$var {} {} {} {}{} $end\n", text ? "string" : "wire",
                        std::max(variable->width, 1U), variable->code, variable->name, range);
  }
  move_to({});

  out_ << "$enddefinitions $end\n#" << at.count() << "\n$dumpvars\n";
  for (Variable& variable : variables_) {
    variable.written = variable.value;
    out_ << variable.value << variable.code << '\n';
  }
  out_ << "$end\n";
  begun_ = true;
}

void VcdWriter::advance(Nanoseconds now) {
  if (now == now_) return;
  if (now < now_) throw std::logic_error("events came out of order");
  write_changes();
  now_ = now;
}

void VcdWriter::set(Signal signal, std::uint32_t value) {
  const bool scalar = variables_[raw(signal)].width == 1;
  change(signal, scalar ? std::to_string(value) : fmt::format("b{:b} ", value));
}

void VcdWriter::set_bits(Signal signal, const void* bits) {
  const unsigned width = variables_[raw(signal)].width;
  std::string digits;
  for (unsigned bit = width; bit-- > 0;) {
    digits += (static_cast<const std::uint8_t*>(bits)[bit / 8] >> bit % 8 & 1) != 0 ? '1' : '0';
  }
  digits.erase(0, std::min(digits.find('1'), digits.size() - 1));
  change(signal, width == 1 ? digits : "b" + digits + " ");
}

// A value ends at a blank, so blanks and all but plain ASCII are written as octal escapes.
void VcdWriter::set(Signal signal, const std::string& text) {
  std::string value = "s";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool plain = code > ' ' && code < 0x7F && code != '\\';
    value += plain ? std::string(1, letter) : fmt::format("\\{:03o}", code);
  }
  change(signal, value + " ");
}

void VcdWriter::change(Signal signal, std::string value) {
  variables_[raw(signal)].value = std::move(value);
  if (begun_) changed_.push_back(signal);
}

// In the order of declaration, so that the dump does not depend on the order of processes.
void VcdWriter::write_changes() {
  std::sort(changed_.begin(), changed_.end());
  for (const Signal signal : changed_) {
    Variable& variable = variables_[raw(signal)];
    if (variable.value == variable.written) continue;
    if (stamped_ != now_) out_ << '#' << (stamped_ = now_).count() << '\n';
    variable.written = variable.value;
    out_ << variable.value << variable.code << '\n';
  }
  changed_.clear();
}

void VcdWriter::finish(Nanoseconds end) {
  write_changes();
  if (end > stamped_) out_ << '#' << end.count() << '\n';
  close_checked(out_, "the trace");
}

}  // namespace macirq::tb
