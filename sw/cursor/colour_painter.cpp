#include "models/cpu/sprint.h"
#include "sw/cursor/painter.h"

namespace macirq::sw {
namespace {

using Long = Cell<std::uint32_t>;
constexpr int long_bits = 32;

constexpr int floor_div(int value, int by) { return (value - (value < 0 ? by - 1 : 0)) / by; }

// A 1-bit row fills only the top half of its long.
constexpr int image_longs(int depth) { return (cursor::side * depth + long_bits - 1) / long_bits; }

// An image has a long of zeros before each row and after the last, for a shifted row to run into.
constexpr int image_stride(int depth) { return image_longs(depth) + 1; }

// The 32 bits that begin `bit` bits into `bytes`: a plain read, or a bit field of five bytes.
template <class Port>
[[gnu::always_inline]] inline std::uint32_t read_bits(Port& cpu, Address bytes, int bit) {
  const std::uint32_t most = cpu.read(Long{bytes});
  return bit == 0 ? most
                  : most << bit | unsigned{cpu.read(Cell<std::uint8_t>{bytes + 4})} >> (8 - bit);
}

void expand_row(Processor& cpu, unsigned pixels, int depth, Long to) {
  const std::uint32_t black = ~std::uint32_t{0} << (long_bits - depth);
  std::uint32_t bits = 0;
  for (int x = 0; x < cursor::side; ++x) {
    cpu.spend(Cost::cursor_expand);
    if ((pixels << x & 0x8000) != 0) bits |= black >> x * depth % long_bits;
    if ((x + 1) * depth % long_bits == 0 || x + 1 == cursor::side) {
      cpu.store(to[x * depth / long_bits], bits);
      bits = 0;
    }
  }
}

// The depth comes from guest memory, where anything may have been written.
int screen_depth(Processor& cpu) {
  const int depth = cpu.load(lowmem::chunky_depth);
  if (depth < 1 || long_bits % depth != 0) {
    throw GuestCrash("ChunkyDepth is " + std::to_string(depth) + ", which no screen has");
  }
  return depth;
}

class ColourPainter : public CursorPainter {
 public:
  ColourPainter(const Os& os, const Screen& screen);

  void take_shape() const override;
  void draw() const override;

 private:
  Box covered_box(const Rect& covered) const override;
  void combine(const Box& box, int first_row, int first_long, int shift) const;
};

ColourPainter::ColourPainter(const Os& os, const Screen& screen) : CursorPainter(os.cpu) {
  const int stride = image_stride(raw(screen.depth));
  const auto rows = [&] {
    return os.allocate(static_cast<Bytes>(4 * (cursor::side * stride + 1)));
  };
  const Address record = screen.device;
  cpu_.store(record + device::image_data, rows() + 4);
  cpu_.store(record + device::image_mask, rows() + 4);
  cpu_.store(lowmem::crsr_device, record);
  cpu_.store(lowmem::crsr_ptr, rows());
  cpu_.store(lowmem::crsr_base, screen.base);
  cpu_.store(lowmem::crsr_row, static_cast<std::int16_t>(screen.row_bytes));
  cpu_.store(lowmem::chunky_depth, raw(screen.depth));
}

// Widens TheCrsr to the screen's depth, so that a move has only to shift and combine.
void ColourPainter::take_shape() const {
  const Address screen = cpu_.load(lowmem::crsr_device);
  const int depth = screen_depth(cpu_);
  const int stride = image_stride(depth);
  const Long data{cpu_.load(screen + device::image_data)};
  const Long mask{cpu_.load(screen + device::image_mask)};
  for (int row = 0; row < cursor::side; ++row) {
    const int first = row * stride;
    const unsigned black = cpu_.load((lowmem::the_crsr + cursor::data)[row]);
    const unsigned opaque = cpu_.load((lowmem::the_crsr + cursor::mask)[row]);
    // In direct colour it is white that has all its bits set.
    expand_row(cpu_, depth > 8 ? black ^ opaque : black, depth, data[first]);
    expand_row(cpu_, opaque, depth, mask[first]);
  }
  cpu_.store(screen + device::image_depth, static_cast<std::int16_t>(depth));
  cpu_.store(screen + device::image_row_bytes, static_cast<std::int16_t>(4 * stride));
}

CursorPainter::Box ColourPainter::covered_box(const Rect& covered) const {
  const auto [from, to] = covered;
  return {cpu_.load(lowmem::crsr_addr), cpu_.load(lowmem::crsr_row), to.v - from.v,
          (to.h - from.h) * screen_depth(cpu_) / long_bits, cpu_.load(lowmem::crsr_ptr)};
}

void ColourPainter::draw() const {
  cpu_.spend(Cost::cursor_setup);
  const Address screen = cpu_.load(lowmem::crsr_device);
  const int depth = screen_depth(cpu_);
  cpu_.spend(Cost::cursor_test);
  if (cpu_.load(screen + device::image_depth) != depth) take_shape();
  cpu_.spend(Cost::cursor_place);
  const Point size = cpu_.load(screen + device::bounds + rect::bottom_right);
  const Point mouse = cpu_.load(lowmem::mouse);
  const Point hot_spot = cpu_.load(lowmem::the_crsr + cursor::hot_spot);

  // Rows count from the top of the screen, and longs from the start of a row.
  const int top = mouse.v - hot_spot.v;
  const int left_bit = (mouse.h - hot_spot.h) * depth;
  const int left = floor_div(left_bit, long_bits);
  const int right = floor_div(left_bit + cursor::side * depth - 1, long_bits) + 1;
  const int first_row = std::max(top, 0);
  const int end_row = std::min<int>(top + cursor::side, size.v);
  const int first_long = std::max(left, 0);
  const int end_long = std::min(right, size.h * depth / long_bits);
  if (first_row >= end_row || first_long >= end_long) return;

  const int row_bytes = cpu_.load(lowmem::crsr_row);
  const int offset = first_row * row_bytes + 4 * first_long;
  const Box box{cpu_.load(lowmem::crsr_base) + offset, row_bytes, end_row - first_row,
                end_long - first_long, cpu_.load(lowmem::crsr_ptr)};
  const Rect covered{Point::at(first_long * long_bits / depth, first_row),
                     Point::at(end_long * long_bits / depth, end_row)};
  cover(box, covered,
        [&] { combine(box, first_row - top, first_long - left, left_bit - left * long_bits); });
}

// What lies under the cursor is read from the save area, which is quicker than the screen.
void ColourPainter::combine(const Box& box, int first_row, int first_long, int shift) const {
  const Address device = cpu_.load(lowmem::crsr_device);
  const int stride = cpu_.load(device + device::image_row_bytes);
  const int first_bit = first_long * long_bits - shift;
  const int first_byte = first_row * stride + floor_div(first_bit, 8);
  const int bit = first_bit & 7;
  const Address first_data = cpu_.load(device + device::image_data) + first_byte;
  const Address first_mask = cpu_.load(device + device::image_mask) + first_byte;
  Sprint::run(cpu_, box.screen, [=](auto& cpu) {
    Address data = first_data;
    Address mask = first_mask;
    Long saved{box.saved};
    Long screen{box.screen};
    for (int row = 0; row < box.rows; ++row, data += stride, mask += stride) {
      Clocks posted{};
      for (int n = 0; n < box.longs; ++n) {
        std::uint32_t pixels = cpu.read(saved[n]);
        pixels &= ~read_bits(cpu, mask + 4 * n, bit);
        pixels ^= read_bits(cpu, data + 4 * n, bit);
        cpu.spend(bit == 0 ? Cost::cursor_combine : Cost::cursor_shift);
        posted = cpu.post(screen[n], pixels);
      }
      cpu.spend_during(posted, Cost::cursor_row);
      saved = saved[box.longs];
      screen.address += box.row_bytes;
    }
  });
}

}  // namespace

std::unique_ptr<CursorPainter> colour_painter(const Os& os, const Screen& screen) {
  return std::make_unique<ColourPainter>(os, screen);
}

}  // namespace macirq::sw
