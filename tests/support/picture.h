#pragma once

#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <png.h>

#include "models/core/big_endian.h"

namespace macirq::test {

struct Picture {
  explicit Picture(const std::string& path) {
    image.version = PNG_IMAGE_VERSION;
    EXPECT_NE(png_image_begin_read_from_file(&image, path.c_str()), 0);
    image.format = PNG_FORMAT_RGB;
    bytes.resize(PNG_IMAGE_SIZE(image));
    EXPECT_NE(png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr), 0);
  }
  std::uint32_t at(unsigned x, unsigned y) const {
    return load_big_endian(&bytes.at(std::size_t{3} * (y * image.width + x)), 3);
  }

  png_image image{};
  std::vector<std::uint8_t> bytes;
};

}  // namespace macirq::test
