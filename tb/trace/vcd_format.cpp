#include <algorithm>
#include <fstream>

#include <fmt/format.h>

#include "tb/host/output_file.h"
#include "tb/trace/dump_format.h"

namespace macirq::tb {
namespace {

// Letters only, since some readers trip over a code that begins with '$' or '#'.
std::string code_for(std::size_t index) {
  std::string code;
  do {
    code += static_cast<char>('A' + index % 26);
    index /= 26;
  } while (index > 0);
  return code;
}

class VcdFormat : public DumpFormat {
 public:
  explicit VcdFormat(const std::string& path) : out_(path, std::ios::binary) {
    out_ << "$version macirq $end\n$timescale 1ns $end\n";
  }

  void enter_scope(const std::string& name) override {
    out_ << "$scope module " << name << " $end\n";
  }
  void leave_scope() override { out_ << "$upscope $end\n"; }
  void declare(const Variable& variable) override {
    codes_.push_back(code_for(codes_.size()));
    out_ << fmt::format("$var {} {} {} {}{}{} $end\n",
                        variable.width == Variable::text ? "string" : "wire",
                        std::max(variable.width, 1U), codes_.back(), variable.name,
                        variable.width > 1 ? " " : "", variable.range());
  }

  void stamp(Nanoseconds now) override {
    if (!has_begun_) out_ << "$enddefinitions $end\n";
    has_begun_ = true;
    out_ << '#' << now.count() << '\n';
  }

  void change_bits(Handle variable, const std::string& digits) override {
    if (digits.size() == 1) {
      out_ << digits;
    } else {
      out_ << 'b' << std::string_view(digits).substr(std::min(digits.find('1'), digits.size() - 1))
           << ' ';
    }
    out_ << codes_[raw(variable)] << '\n';
  }

  // A value ends at a blank, so blanks and all but plain ASCII are written as octal escapes.
  void change_text(Handle variable, const std::string& text) override {
    std::string value = "s";
    for (const char letter : text) {
      const auto code = static_cast<unsigned char>(letter);
      if (code > ' ' && code < 0x7F && code != '\\') {
        value += letter;
      } else {
        value += fmt::format("\\{:03o}", code);
      }
    }
    out_ << value << ' ' << codes_[raw(variable)] << '\n';
  }

  void close(const std::string& remark) override {
    if (!remark.empty()) out_ << "$comment " << remark << " $end\n";
    close_checked(out_, "the trace");
  }

 private:
  std::ofstream out_;
  std::vector<std::string> codes_;
  bool has_begun_ = false;
};

}  // namespace

std::unique_ptr<DumpFormat> open_vcd(const std::string& path) {
  return std::make_unique<VcdFormat>(path);
}

}  // namespace macirq::tb
