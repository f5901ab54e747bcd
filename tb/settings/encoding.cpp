#include "tb/settings/encoding.h"

#include <algorithm>
#include <iostream>

#include <fmt/format.h>
#include <iconv.h>

#include "tb/host/workers.h"
#include "tb/text/input_error.h"

namespace macirq::tb {
namespace {

struct Converted {
  std::string text;  // as far as it came
  bool is_whole;
};

// By way of UTF-16 the C library is strict about UTF-8 too.
Converted convert(std::string bytes, const char* from, const char* to = "UTF-8") {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(std::string("the C library cannot read ") + from);
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &in, &left, &out, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return {text, left == 0};
}

bool is_utf8(const std::string& bytes) {
  const auto is_ascii = [](unsigned char code) { return code < 0x80; };
  return std::all_of(bytes.begin(), bytes.end(), is_ascii) ||
         convert(bytes, "UTF-8", "UTF-16LE").is_whole;
}

// These files begin with an ASCII character, so even with no mark the first two bytes tell.
const char* encoding_of(const std::string& bytes) {
  const auto begins = [&bytes](std::string_view mark) {
    return bytes.compare(0, mark.size(), mark) == 0;
  };
  if (begins("\xFF\xFE") || bytes.find('\0') == 1) return "UTF-16LE";
  if (begins("\xFE\xFF") || bytes.find('\0') == 0) return "UTF-16BE";
  return is_utf8(bytes) ? nullptr : "Windows-1252";
}

std::string with_plain_line_ends(const std::string& text) {
  std::string plain;
  plain.reserve(text.size());
  char last = 0;
  for (const char letter : text) {
    if (letter != '\n' || last != '\r') plain += letter == '\r' ? '\n' : letter;
    last = letter;
  }
  return plain;
}

}  // namespace

std::string as_utf8(std::string bytes, const std::string& file) {
  constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
  const auto drop_mark = [utf8_mark](std::string& text) {
    if (text.compare(0, utf8_mark.size(), utf8_mark) == 0) text.erase(0, utf8_mark.size());
  };
  drop_mark(bytes);
  const char* encoding = encoding_of(bytes);
  if (encoding == nullptr) return with_plain_line_ends(bytes);

  Converted converted = convert(std::move(bytes), encoding);
  drop_mark(converted.text);
  std::string text = with_plain_line_ends(converted.text);
  const bool is_single_byte = encoding[0] == 'W';
  if (!converted.is_whole) {
    throw InputError({fmt::format("{}:{}", file, 1 + std::count(text.begin(), text.end(), '\n'))},
                     fmt::format("this is neither UTF-8 nor {}; save the file as UTF-8", encoding));
  }
  if (is_single_byte && !is_worker())
    std::cerr << "macirq: " << file << " is not UTF-8, so it is read as Windows-1252\n";
  return text;
}

}  // namespace macirq::tb
