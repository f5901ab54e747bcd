#include "tb/rtl/block_kind.h"

#include <algorithm>

namespace macirq::tb {

const SharedLine* BlockKind::line(const std::string& name) const {
  const auto is_it = [&name](const SharedLine& line) { return line.name == name; };
  const auto found = std::find_if(lines.begin(), lines.end(), is_it);
  return found == lines.end() ? nullptr : &*found;
}

std::optional<hw::RtlPort> BlockKind::find(const std::string& name) const {
  using Port = hw::RtlPort;
  if (this == &via_kind() && name == via_phi2) return Port{name, Port::Direction::in};
  const SharedLine* shared = line(name);
  for (const Port& port : ports) {
    if (shared != nullptr && port.name == shared->in)
      return Port{name, Port::Direction::both, port.width};
    if (port.name == name) return port;
  }
  return std::nullopt;
}

const BlockKind& encoder_kind() {
  static const BlockKind kind{
      "encoder",
      "an interrupt encoder",
      "rtl.encoder",
      hw::encoder_ports(),
      {},
      {{"clk_i", {"clk", "clock", "cpuclk", "c16m"}},
       {"!rst_ni", {"rst", "reset", "res"}},
       {"!via1_irq_ni", {"via1irq", "via1int", "via1", "irqvia1", "viairq", "via", "irq1"}},
       {"!via2_irq_ni", {"via2irq", "via2int", "via2", "irqvia2", "rbvirq", "irq2"}},
       {"!scc_irq_ni", {"sccirq", "sccint", "scc", "irqscc", "irq4"}},
       {"!nmi_ni", {"nmi", "nmiirq", "irq7"}},
       {"!ipl_no", {"ipl", "cpuipl", "level"}}}};
  return kind;
}

const BlockKind& via_kind() {
  static const BlockKind kind{
      "via",
      "a 6522 VIA",
      "rtl.via1",
      hw::via_ports(),
      {{"pa", "pa_i", "pa_o", "pa_oe_o"},
       {"pb", "pb_i", "pb_o", "pb_oe_o"},
       {"ca2", "ca2_i", "ca2_o", "ca2_oe_o"},
       {"cb1", "cb1_i", "cb1_o", "cb1_oe_o"},
       {"cb2", "cb2_i", "cb2_o", "cb2_oe_o"},
       {"data", "data_i", "data_o", "", "cs_i && we_i && phi2_fall_i"}},
      {{"clk_i", {"clk", "clock", "clk32", "clk16", "mclk", "fclk"}},
       {"!rst_ni", {"rst", "reset", "res"}},
       {"phi2_i", {"phi2", "p2", "ph2", "phi", "e", "eclk", "phi2clk", "clkphi2"}},
       {"phi2_rise_i",
        {"rising", "rise", "phi2rise", "phi2rising", "phi2p", "erise", "erising", "cep", "clkenp",
         "enp"}},
       {"phi2_fall_i",
        {"falling", "fall", "phi2fall", "phi2falling", "efall", "efalling", "cen", "clkenn", "enn",
         "ce", "clken", "clkena", "ena", "en", "enable", "phi2en", "phi2ce"}},
       {"1", {"ena4", "clken4"}},
       {"cs_i", {"cs", "cs1", "cs2", "sel", "select", "chipselect", "stb", "strobe"}},
       {"cs_i && we_i", {"wen", "we", "wr", "write", "wren", "wstb"}},
       {"cs_i && !we_i", {"ren", "re", "rd", "read", "rden", "rstb", "oe"}},
       {"!we_i", {"rw", "rwn", "rwl", "rwb", "rnw", "rdwr", "rdwrn"}},
       {"rs_i", {"rs", "addr", "address", "adr", "a", "reg", "regsel"}},
       {"data", {"data", "d", "db", "dat", "dbus", "wdata", "rdata", "wrdata", "rddata", "q"}},
       {"!irq_no", {"irq", "int", "intr", "interrupt"}},
       {"ca1_i", {"ca1"}},
       {"ca2", {"ca2"}},
       {"cb1", {"cb1"}},
       {"cb2", {"cb2"}},
       {"pa", {"pa", "porta", "pra", "ora", "ira"}},
       {"pb", {"pb", "portb", "prb", "orb", "irb"}},
       {"pa_oe_o", {"ddra"}},
       {"pb_oe_o", {"ddrb"}}}};
  return kind;
}

// A design with one input for the slots is given that of slot $E, where such machines have theirs.
const BlockKind& rbv_kind() {
  static const BlockKind kind{
      "rbv",
      "an RBV",
      "rtl.rbv",
      hw::rbv_ports(),
      {{"data", "data_i", "data_o", "", "cs_i && we_i"}},
      {{"clk_i", {"clk", "clock", "clk32", "clk16", "cpuclk"}},
       {"!rst_ni", {"rst", "reset", "res"}},
       {"cs_i", {"cs", "sel", "select", "chipselect", "req", "stb", "strobe"}},
       {"cs_i && we_i", {"wen", "we", "wr", "write", "wren"}},
       {"cs_i && !we_i", {"ren", "re", "rd", "read", "rden", "oe"}},
       {"!we_i", {"rw", "rwn", "rnw", "rdwr"}},
       {"addr_i", {"addr", "address", "adr", "a", "offset"}},
       {"data", {"data", "d", "db", "dat", "wdata", "rdata", "wrdata", "rddata", "q"}},
       {"!irq_no", {"irq", "int", "intr", "interrupt"}},
       {"!slot_ni", {"slot", "slots", "slotirq", "slotirqs", "slotint", "nmrq"}},
       {"!slot_ni[5]", {"slotirq", "slotint", "pdsirq"}},
       {"blanking_i", {"blanking", "blank", "vblank", "vbl", "vsync"}},
       {"!video_ni", {"vblankirq", "vblirq", "videoirq", "vblankint", "vblint"}},
       {"!sound_ni", {"sound", "soundirq", "snd", "sndirq", "asc", "ascirq", "ascint"}}}};
  return kind;
}

const BlockKind& card_kind() {
  static const BlockKind kind{"card",
                              "a NuBus card",
                              "rtl",
                              hw::card_ports(),
                              {{"ad_n", "ad_ni", "ad_no", "ad_oe_o"},
                               {"tm_n", "tm_ni", "tm_no", "tm_oe_o"},
                               {"ack_n", "ack_ni", "ack_no", "ack_oe_o"},
                               {"start_n", "start_ni", "start_no", "start_oe_o"},
                               {"rqst_n", "rqst_ni", "rqst_no", ""},
                               {"arb_n", "arb_ni", "arb_no", ""}},
                              {{"!clk_ni", {"clk", "clock", "clk10", "clk10m"}},
                               {"!reset_ni", {"reset", "rst", "res"}},
                               {"!id_ni", {"id", "slotid", "slot"}},
                               {"!nmrq_no", {"nmrq", "nmreq", "irq", "int", "slotirq"}},
                               {"!ad_n", {"ad", "addrdata"}},
                               {"!tm_n", {"tm", "tmx"}},
                               {"!ack_n", {"ack"}},
                               {"!start_n", {"start"}},
                               {"!rqst_n", {"rqst"}},
                               {"!arb_n", {"arb"}}}};
  return kind;
}

std::array<const BlockKind*, 4> block_kinds() {
  return {&encoder_kind(), &via_kind(), &rbv_kind(), &card_kind()};
}

}  // namespace macirq::tb
