#include "tb/trace/screenshot.h"

#include <iostream>

#include <png.h>

#include "hw/nubus/nubus.h"
#include "hw/video/toby.h"
#include "tb/host/files.h"

namespace macirq::tb {
namespace {

using Rgb = hw::Toby::Colour;

// With no colour table, indexed pixels are greys from white to black.
Rgb colour_of(const std::uint8_t* row, int x, int depth) {
  const std::uint8_t* first = row + x * depth / 8;
  const auto level = [](unsigned value, unsigned highest) {
    return static_cast<std::uint8_t>(255 * (value & highest) / highest);
  };
  if (depth == 32) return {first[1], first[2], first[3]};
  if (depth == 16) {
    const std::uint32_t pixel = load_big_endian<2>(first);
    return {level(pixel >> 10, 31), level(pixel >> 5, 31), level(pixel, 31)};
  }
  const std::uint8_t grey =
      level(~(unsigned{*first} >> (8 - depth - x * depth % 8)), (1U << depth) - 1);
  return {grey, grey, grey};
}

// A card at its pins is read there, so that the picture is of what it holds.
bool read_row(hw::Board& board, Address first, bool is_wide, std::vector<std::uint8_t>& row) {
  if (board.expansion && board.expansion->nubus().backplane().has_slave_for(first)) {
    if (!is_wide && address_map::works_in_24_bit_mode(first))
      first = Address{raw(first) & 0xFF0F'FFFF};
    return board.expansion->nubus().read_after_run(first, row.data(), row.size());
  }
  tlm::tlm_generic_payload payload;
  hw::prepare(payload, first, row.data(), static_cast<unsigned>(row.size()), false);
  return board.cpu.bus->transport_dbg(payload) == row.size();
}

std::vector<Rgb> pixels_of(hw::Board& board, const Machine& machine, bool is_wide) {
  const VideoConfig& video = machine.video;
  const auto* toby = video.hardware == VideoHardware::toby
                         ? dynamic_cast<const hw::Toby*>(&board.video())
                         : nullptr;
  std::vector<Rgb> pixels;
  std::vector<std::uint8_t> row(
      static_cast<std::size_t>(video.raster().width * raw(video.depth) + 31) / 32 * 4);
  for (int y = 0; y < video.raster().height; ++y) {
    if (!read_row(board, video.base(machine.ram_size) + std::int64_t{y} * video.row_bytes(),
                  is_wide, row)) {
      std::cerr << "macirq: the screen does not answer, so the screenshot is black from row " << y
                << '\n';
      pixels.resize(static_cast<std::size_t>(video.raster().width) *
                    static_cast<std::size_t>(video.raster().height));
      break;
    }
    for (int x = 0; x < video.raster().width; ++x)
      pixels.push_back(toby != nullptr ? toby->colour_at(x, y)
                                       : colour_of(row.data(), x, raw(video.depth)));
  }
  return pixels;
}

}  // namespace

void write_screenshot(const std::string& path, hw::Board& board, const Scenario& scenario) {
  const Machine& machine = scenario.machine;
  const std::vector<Rgb> pixels =
      pixels_of(board, machine, scenario.addressing == Addressing::bits32);
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.format = PNG_FORMAT_RGB;
  image.width = static_cast<png_uint_32>(machine.video.raster().width);
  image.height = static_cast<png_uint_32>(machine.video.raster().height);
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0) {
    throw std::runtime_error(std::string("cannot make the screenshot: ") + image.message);
  }
  write_file(path, std::string_view(bytes).substr(0, size));
}

}  // namespace macirq::tb
