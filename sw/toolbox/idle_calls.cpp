// The sizes of their arguments are recalled.
#include "sw/kernel/pascal.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

// D0's high byte counts the words of arguments. Those that draw succeed, and no icon is ever found.
Exit dispatch_icon_call(const Os& os) {
  const auto selector = from_bits<std::uint16_t>(os.cpu.regs.d[0]);
  const bool draws = selector == 0x0500 || selector == 0x0603 || selector == 0x061D;
  return give(os, {selector, "IconDispatch", 2U * (selector >> 8U), 2,
                   raw(draws ? OSErr::none : OSErr::no_resource)});
}

// The selector's top byte has the size of the result, and the next that of the arguments. All that
// is asked is 0, which is the Roman script.
Exit dispatch_script_call(const Os& os) {
  const auto selector = os.cpu.load(os.argument<std::uint32_t>(0));
  return give(os, {0, "ScriptUtil", 4 + (selector >> 16 & 0xFF), selector >> 24 & 0x7F});
}

std::int16_t find_window(const Os& os, Point /*where*/, Address window) {
  os.cpu.store(Cell<Address>{window}, nil);
  return 0;  // the desk
}

// clang-format off
void install_drawing(const Os& os) {
  // With no colour icon, callers draw the plain one.
  offer(os, {{0xA8EC, "CopyBits", 22}, {0xA817, "CopyMask", 24}, {0xA94B, "PlotIcon", 8},
             {0xAA1E, "GetCIcon", 2, 4}, {0xAA1F, "PlotCIcon", 8}, {0xAA25, "DisposeCIcon", 4},
             {0xA8F6, "DrawPicture", 8}});
  // The pen and the port
  offer(os, {{0xA862, "ForeColor", 4}, {0xA863, "BackColor", 4}, {0xAA14, "RGBForeColor", 4},
             {0xAA15, "RGBBackColor", 4}, {0xAA19, "GetForeColor", 4}, {0xAA1A, "GetBackColor", 4},
             {0xA89E, "PenNormal", 0}, {0xA89B, "PenSize", 4}, {0xA89C, "PenMode", 2},
             {0xA89D, "PenPat", 4}, {0xA898, "GetPenState", 4}, {0xA899, "SetPenState", 4},
             {0xA893, "MoveTo", 4}, {0xA894, "Move", 4}, {0xA87B, "ClipRect", 4},
             {0xA879, "SetClip", 4}, {0xA87A, "GetClip", 4}, {0xA86D, "InitPort", 4},
             {0xAA01, "InitCPort", 4}, {0xA876, "PortSize", 4}, {0xA878, "SetOrigin", 4},
             {0xA870, "LocalToGlobal", 4}, {0xA871, "GlobalToLocal", 4}});
  // Shapes
  offer(os, {{0xA891, "LineTo", 4}, {0xA892, "Line", 4}, {0xA8A1, "FrameRect", 4},
             {0xA8A2, "PaintRect", 4}, {0xA8A3, "EraseRect", 4}, {0xA8A4, "InverRect", 4},
             {0xA8A5, "FillRect", 8}, {0xA8B7, "FrameOval", 4}, {0xA8B8, "PaintOval", 4},
             {0xA8B9, "EraseOval", 4}, {0xA8BA, "InvertOval", 4}, {0xA8D2, "FrameRgn", 4},
             {0xA8D3, "PaintRgn", 4}, {0xA8D4, "EraseRgn", 4}, {0xA8D5, "InverRgn", 4}});
  // Regions, which stay as they were
  offer(os, {{0xA8DA, "OpenRgn", 0}, {0xA8DB, "CloseRgn", 4}, {0xA8D7, "BitMapToRegion", 8, 2},
             {0xA8E0, "OffsetRgn", 8}, {0xA8E1, "InsetRgn", 8}, {0xA8E4, "SectRgn", 12},
             {0xA8E5, "UnionRgn", 12}, {0xA8E6, "DiffRgn", 12}, {0xA8E7, "XorRgn", 12}});
}

void install_openings(const Os& os) {
  constexpr std::int32_t no_such_type = -102;
  offer(os, {{0xA8FE, "InitFonts", 0}, {0xA912, "InitWindows", 0}, {0xA930, "InitMenus", 0},
             {0xA9CC, "TEInit", 0}, {0xA97B, "InitDialogs", 4}, {0xA9E6, "InitAllPacks", 0},
             {0xA9E5, "InitPack", 2}, {0xA9FA, "UnloadScrap", 0, 4}, {0xA9FB, "LoadScrap", 0, 4},
             {0xA9F9, "InfoScrap", 0, 4, 0x960}, {0xA9FD, "GetScrap", 12, 4, no_such_type},
             {0xA924, "FrontWindow", 0, 4}, {0xA949, "GetMenuHandle", 2, 4},
             {0xA9C3, "KeyTrans", 10, 4}});
}
// clang-format on

}  // namespace

void install_idle_calls(const Os& os) {
  install_drawing(os);
  install_openings(os);
  offer(os, 0xA92C, "FindWindow", find_window, Fidelity::answered);
  offer_trap(os, TrapWord{0xABC9}, "IconDispatch", Fidelity::modelled,
             [os] { return dispatch_icon_call(os); });
  offer_trap(os, TrapWord{0xA8B5}, "ScriptUtil", Fidelity::modelled,
             [os] { return dispatch_script_call(os); });
}

}  // namespace macirq::sw
