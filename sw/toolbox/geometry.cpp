#include <algorithm>

#include "sw/abi/rect.h"
#include "sw/kernel/pascal.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

using Coordinate = std::int16_t;

constexpr Point moved(Point point, int h, int v) { return Point::at(point.h + h, point.v + v); }
constexpr Point least_of(Point a, Point b) { return {std::min(a.v, b.v), std::min(a.h, b.h)}; }
constexpr Point most_of(Point a, Point b) { return {std::max(a.v, b.v), std::max(a.h, b.h)}; }
constexpr bool is_empty(const Rect& rect) {
  return rect.bottom_right.h <= rect.top_left.h || rect.bottom_right.v <= rect.top_left.v;
}

void set_rect(const Os& os, Address rect, Coordinate left, Coordinate top, Coordinate right,
              Coordinate bottom) {
  store_rect(os.cpu, rect, {{top, left}, {bottom, right}});
}

// The far corner moves with the near one, or against it.
template <int sign>
void move_corners(const Os& os, Address rect, Coordinate h, Coordinate v) {
  const Rect old = load_rect(os.cpu, rect);
  store_rect(os.cpu, rect,
             {moved(old.top_left, h, v), moved(old.bottom_right, sign * h, sign * v)});
}

bool intersect_rects(const Os& os, Address first, Address second, Address result) {
  const Rect a = load_rect(os.cpu, first);
  const Rect b = load_rect(os.cpu, second);
  const Rect both{most_of(a.top_left, b.top_left), least_of(a.bottom_right, b.bottom_right)};
  store_rect(os.cpu, result, is_empty(both) ? Rect{} : both);
  return !is_empty(both);
}

void unite_rects(const Os& os, Address first, Address second, Address result) {
  const Rect a = load_rect(os.cpu, first);
  const Rect b = load_rect(os.cpu, second);
  store_rect(os.cpu, result,
             {least_of(a.top_left, b.top_left), most_of(a.bottom_right, b.bottom_right)});
}

bool are_equal_rects(const Os& os, Address first, Address second) {
  const Rect a = load_rect(os.cpu, first);
  const Rect b = load_rect(os.cpu, second);
  return a.top_left == b.top_left && a.bottom_right == b.bottom_right;
}

bool is_in_rect(const Os& os, Point point, Address rect) {
  const auto [first, end] = load_rect(os.cpu, rect);
  return point.h >= first.h && point.h < end.h && point.v >= first.v && point.v < end.v;
}

template <int sign>
void add_point(const Os& os, Point by, Address point) {
  os.cpu.modify(Cell<Point>{point},
                [by](Point old) { return moved(old, sign * by.h, sign * by.v); });
}

void set_point(const Os& os, Address point, Coordinate h, Coordinate v) {
  os.cpu.store(Cell<Point>{point}, {v, h});
}

}  // namespace

void install_geometry(const Os& os) {
  offer(os, 0xA8A7, "SetRect", set_rect);
  offer(os, 0xA8A8, "OffsetRect", move_corners<1>);
  offer(os, 0xA8A9, "InsetRect", move_corners<-1>);
  offer(os, 0xA8AA, "SectRect", intersect_rects);
  offer(os, 0xA8AB, "UnionRect", unite_rects);
  offer(os, 0xA8A6, "EqualRect", are_equal_rects);
  offer(os, 0xA8AD, "PtInRect", is_in_rect);
  offer(
      os, 0xA8AE, "EmptyRect",
      +[](const Os& os, Address rect) { return is_empty(load_rect(os.cpu, rect)); });
  offer(os, 0xA87E, "AddPt", add_point<1>);
  offer(os, 0xA87F, "SubPt", add_point<-1>);
  offer(os, 0xA880, "SetPt", set_point);
  offer(
      os, 0xA881, "EqualPt", +[](const Os&, Point a, Point b) { return a == b; });
}

}  // namespace macirq::sw
