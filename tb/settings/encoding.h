#pragma once

#include <string>

namespace macirq::tb {

/// A text file as people save it, made plain UTF-8 with LF line ends: from UTF-16 with or without
/// its byte-order mark, and from Windows-1252, with a note on standard error, if it is not UTF-8.
/// `file` is for messages. Throws InputError.
std::string as_utf8(std::string bytes, const std::string& file);

}  // namespace macirq::tb
