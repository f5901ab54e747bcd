// The files that a design opens as it runs.
#pragma once

#include <cstdio>
#include <optional>

#include "tb/rtl/sources.h"

namespace macirq::tb {

/// The file that a design means by `name`: the first that any of `folders` has.
std::optional<std::filesystem::path> find_data(const std::string& name,
                                               const RtlFiles::Paths& folders);

/// As fopen, for a design. A file to read is looked for by find_data. A file to write is in the
/// current folder, as with any simulator, and appears only at commit_design_files().
std::FILE* open_for_design(const std::string& name, const std::string& mode,
                           const RtlFiles::Paths& folders);

/// A file that takes the place of `name` in this process, and leaves that alone until then.
std::FILE* open_draft(const std::string& name, const std::string& mode);

/// Puts in place all that designs have written in this process, each file whole even if several
/// processes write it. Throws InputError or std::system_error.
void commit_design_files();

}  // namespace macirq::tb
