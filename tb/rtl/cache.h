// What is compiled is kept by its content, in a folder that any number of runs may share.
#pragma once

#include <filesystem>
#include <optional>

namespace macirq::tb {

/// $MACIRQ_CACHE, or else the user's cache folder. Nothing, if that cannot be written.
std::optional<std::filesystem::path> cache_folder();

/// Moves an object file or a library to `entry`, with a digest of its name and content at its end.
void seal_into(const std::filesystem::path& entry, const std::filesystem::path& product);

/// Whether `entry` is just as it was sealed. Loading anything else could crash.
bool is_sealed(const std::filesystem::path& entry);

}  // namespace macirq::tb
