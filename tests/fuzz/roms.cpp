// Gives the reader of declaration ROMs damaged images, under the sanitizers. It must end, stay
// inside the image, and find every image at fault whose checksum was not put right.
//
//   macirq_fuzz_roms [IMAGES [SEED]]
#include <cstdio>
#include <random>

#include "tb/checks/rom_inspection.h"
#include "tests/support/card_rom.h"

namespace macirq::test {
namespace {

void damage(std::string& image, std::mt19937& random) {
  const std::size_t place = random() % (image.size() - 3);
  const auto to = [&](std::size_t target) {
    return big_endian(3, static_cast<std::int64_t>(target) - static_cast<std::int64_t>(place) + 1);
  };
  switch (random() % 6) {
    case 0: image.replace(place, 3, to(0)); break;  // an offset that loops
    case 1: image.replace(place, 3, to(random() % (image.size() + 8))); break;
    case 2: image.replace(place, 4, 4, random() % 2 == 0 ? 0 : -1); break;
    case 3: image.erase(place, image.size() > 30 ? random() % 8 : 0); break;
    default: image[place] = static_cast<char>(image[place] ^ 1 << random() % 8); break;
  }
}

int fuzz(unsigned long images, unsigned long seed) {
  std::mt19937 random(seed);
  unsigned long refused = 0;
  for (unsigned long n = 0; n < images; ++n) {
    const std::string sound = rom_image(display_card(), static_cast<int>(1 + n % 15));
    std::string image = sound;
    for (auto left = 1 + random() % 3; left > 0; --left) damage(image, random);
    const bool is_sealed = n % 8 != 0;
    const tb::RomResult result = tb::inspect_rom(tb::RomFile(is_sealed ? sealed(image) : image));
    refused += result.errors.empty() ? 0 : 1;
    if (is_sealed || !result.errors.empty() || sealed(image) == image) continue;
    std::printf("image %lu of seed %lu was damaged, and passed\n", n, seed);
    return 1;
  }
  std::printf("%lu images: %lu passed and %lu refused\n", images, images - refused, refused);
  // With too few of either, the damage does not reach the reader's depths.
  return refused > images / 10 && images - refused > images / 10 ? 0 : 1;
}

}  // namespace
}  // namespace macirq::test

int main(int argc, char** argv) {
  try {
    return macirq::test::fuzz(argc > 1 ? std::stoul(argv[1]) : 5'000,
                              argc > 2 ? std::stoul(argv[2]) : 1);
  } catch (const std::exception& error) {
    std::printf("%s\n", error.what());
    return 1;
  }
}
