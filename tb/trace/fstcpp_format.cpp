// FST by the writer that comes with Verilator 5.048 and later. It has no text, so a name goes in as
// the bits of its first letters.
#include <bitset>

#include <fstcpp/fstcpp_writer.h>

#include "tb/trace/dump_format.h"

namespace macirq::tb {
namespace {

class FstcppFormat : public DumpFormat {
 public:
  explicit FstcppFormat(const std::string& path) : writer_(path) {
    writer_.setWriterPackType(fst::WriterPackType::LZ4);
    writer_.setTimecale(-9);
    writer_.setWriter("macirq");
    writer_.setDate(std::string(sizeof fst::Header::m_date - 1, ' '));
  }

  void enter_scope(const std::string& name) override {
    writer_.setScope(fst::Hierarchy::ScopeType::VCD_MODULE, name, "");
  }
  void leave_scope() override { writer_.upscope(); }
  void declare(const Variable& given) override {
    const Variable variable = given.as_bits();
    writer_.createVar(
        fst::Hierarchy::VarType::VCD_WIRE, fst::Hierarchy::VarDirection::IMPLICIT, variable.width,
        variable.width > 1 ? variable.name + " " + variable.range() : variable.name, 0);
  }

  void stamp(Nanoseconds now) override {
    if (held_ > most_held) {
      writer_.flushValueChangeData();
      held_ = 0;
    }
    writer_.emitTimeChange(static_cast<std::uint64_t>(now.count()));
  }

  void change_bits(Handle variable, const std::string& digits) override {
    writer_.emitValueChange(raw(variable) + 1, digits.c_str());
    ++held_;
  }
  void change_text(Handle variable, const std::string& text) override {
    std::string digits;
    for (std::size_t n = 0; n < letters_; ++n)
      digits +=
          std::bitset<8>(n < text.size() ? static_cast<unsigned char>(text[n]) : ' ').to_string();
    change_bits(variable, digits);
  }

  // If any of the file could not be written, the library ends the worker here.
  void close(const std::string& /*remark*/) override { writer_.close(); }

 private:
  const unsigned letters_ = Variable{{}, "", Variable::text}.as_bits().width / 8;
  static constexpr std::size_t most_held = 1 << 18;  // changes; left to itself, it holds 128 MB

  fst::Writer writer_;
  std::size_t held_ = 0;
};

}  // namespace

FstSupport fst_support() { return FstSupport::bits_only; }

std::unique_ptr<DumpFormat> open_fst(const std::string& path) {
  return std::make_unique<FstcppFormat>(path);
}

}  // namespace macirq::tb
