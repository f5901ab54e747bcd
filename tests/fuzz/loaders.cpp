// Gives the loaders damaged program files, under the sanitizers. Each must be refused with a cause,
// or give an image that can be put in memory.
//
//   macirq_fuzz_loaders [FILES [SEED]]
#include <cstdio>
#include <random>

#include "tb/programs/image.h"
#include "tb/text/quantities.h"
#include "tests/programs/containers.h"

namespace macirq::test {
namespace {

std::vector<std::string> sound_files() {
  const std::string code = fields(2, {0x702A, 0x4E71, 0x4E75});
  const std::string fork = resource_fork(
      {{"CODE", 0, std::string(24, 1)}, {"CODE", 1, code}, {"INIT", 0, code}, {"SIZE", 0, ""}});
  return {
      code,        elf_file(code), fork, macbinary(fork), macbinary(fork, 0), apple_double(fork),
      binhex(fork)};
}

void damage(std::string& file, std::mt19937& random) {
  if (file.empty()) return;
  const std::size_t place = random() % file.size();
  const std::vector<std::size_t> edges = {0,           1,          0x7FFF,      0xFFFF,
                                          0x10'0000,   0x1F'FFFF,  0x7FFF'FFFF, 0xFFFF'FFFC,
                                          0xFFFF'FFFF, file.size()};
  const std::size_t edge = edges[random() % edges.size()];
  switch (random() % 8) {
    case 0: file.resize(place); break;
    case 1: file.erase(place, random() % 8); break;
    case 2: file.replace(place & ~1U, 2, fields(2, {edge})); break;
    case 3:
    case 4: file.replace(place & ~1U, 4, fields(4, {edge})); break;
    case 5: file[place] = static_cast<char>(random()); break;
    default: file[place] = static_cast<char>(file[place] ^ 1 << random() % 8); break;
  }
}

bool is_sound(const tb::ProgramImage& image) {
  using Form = tb::ProgramImage::Form;
  if (image.form == Form::resources) return image.bytes.empty();
  const std::size_t size = image.bytes.size();
  const bool fits = image.form == Form::raw
                        ? size <= 512 << 10
                        : raw(image.address) >= 1 << 20 && raw(image.address) + size <= 2 << 20;
  return fits && image.entry < size &&
         (image.labels.empty() || image.labels.rbegin()->first < size);
}

int fuzz(unsigned long files, unsigned long seed) {
  const std::vector<std::string> originals = sound_files();
  for (const std::string& file : originals) tb::read_program(file);
  std::mt19937 random(seed);
  unsigned long refused = 0;
  for (unsigned long n = 0; n < files; ++n) {
    std::string file = originals[n % originals.size()];
    for (auto left = 1 + random() % 4; left > 0; --left) damage(file, random);
    // A string has room to spare, where the sanitizer would miss a read past the end.
    const std::vector<char> exact(file.begin(), file.end());
    try {
      if (is_sound(tb::read_program({exact.data(), exact.size()}))) continue;
      std::printf("file %lu of seed %lu gave an image that does not fit\n", n, seed);
      return 1;
    } catch (const tb::BadValue&) {
      ++refused;
    }
  }
  std::printf("%lu files: %lu loaded and %lu refused\n", files, files - refused, refused);
  // With too few of either, the damage does not reach the loaders' depths.
  return refused > files / 10 && files - refused > files / 10 ? 0 : 1;
}

}  // namespace
}  // namespace macirq::test

int main(int argc, char** argv) {
  try {
    return macirq::test::fuzz(argc > 1 ? std::stoul(argv[1]) : 60'000,
                              argc > 2 ? std::stoul(argv[2]) : 1);
  } catch (const std::exception& error) {
    std::printf("%s\n", error.what());
    return 1;
  }
}
