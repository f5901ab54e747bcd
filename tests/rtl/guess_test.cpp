#include "tb/rtl/guess.h"

#include <gtest/gtest.h>

namespace macirq::test {
namespace {

struct Guessed {
  const char* port;
  char direction;
  unsigned width;
  const char* right;
};

void expect_guesses(const tb::BlockKind& kind, const std::vector<Guessed>& ports) {
  using Direction = hw::RtlPort::Direction;
  tb::Outline design;
  for (const Guessed& port : ports) {
    design.ports.push_back({port.port,
                            port.direction == 'i'   ? Direction::in
                            : port.direction == 'o' ? Direction::out
                                                    : Direction::both,
                            port.width});
  }
  const std::vector<tb::PortGuess> guesses = tb::guess_map(design, kind);
  for (std::size_t n = 0; n < ports.size(); ++n)
    EXPECT_EQ(guesses.at(n).value, ports[n].right) << ports[n].port;
  for (const tb::BlockKind* other : tb::block_kinds()) {
    if (other == &kind) continue;
    EXPECT_GT(tb::likeness(design, kind), tb::likeness(design, *other)) << other->title;
  }
}

TEST(PortGuesses, OfAViaWithPrefixesForDirection) {
  expect_guesses(tb::via_kind(), {{"I_RS", 'i', 4, "rs_i"},
                                  {"I_DATA", 'i', 8, "data_i"},
                                  {"O_DATA", 'o', 8, "data_o"},
                                  {"O_DATA_OE_L", 'o', 1, "open"},
                                  {"I_RW_L", 'i', 1, "!we_i"},
                                  {"I_CS1", 'i', 1, "cs_i"},
                                  {"I_CS2_L", 'i', 1, "!cs_i"},
                                  {"O_IRQ_L", 'o', 1, "irq_no"},
                                  {"I_CA1", 'i', 1, "ca1_i"},
                                  {"O_CA2_OE_L", 'o', 1, "!ca2_oe_o"},
                                  {"I_PA", 'i', 8, "pa_i"},
                                  {"O_PA", 'o', 8, "pa_o"},
                                  {"O_PB_OE_L", 'o', 8, "!pb_oe_o"},
                                  {"I_P2_H", 'i', 1, "phi2_i"},
                                  {"RESET_L", 'i', 1, "rst_ni"},
                                  {"ENA_4", 'i', 1, "1"},
                                  {"CLK", 'i', 1, "clk_i"}});
}

TEST(PortGuesses, OfAViaWithShortNames) {
  expect_guesses(tb::via_kind(), {{"clk_sys", 'i', 1, "clk_i"},
                                  {"clk_en", 'i', 1, "phi2_fall_i"},
                                  {"nRESET", 'i', 1, "rst_ni"},
                                  {"A", 'i', 4, "rs_i"},
                                  {"din", 'i', 8, "data_i"},
                                  {"dout", 'o', 8, "data_o"},
                                  {"wr_n", 'i', 1, "!(cs_i && we_i)"},
                                  {"rd", 'i', 1, "cs_i && !we_i"},
                                  {"nIRQ", 'o', 1, "irq_no"},
                                  {"portAIn", 'i', 8, "pa_i"},
                                  {"portB_out", 'o', 8, "pb_o"},
                                  {"ddrb", 'o', 8, "pb_oe_o"},
                                  {"test_n", 'i', 1, "1"},
                                  {"debug", 'o', 8, "open"}});
}

TEST(PortGuesses, OfACardWithSplitLinesAndClocksOfItsOwn) {
  expect_guesses(tb::card_kind(), {{"clk", 'i', 1, "50MHz"},
                                   {"clk_3v3_n", 'i', 1, "clk_ni"},
                                   {"pixel_clk_25", 'i', 1, "25MHz"},
                                   {"sys_rst", 'i', 1, "!reset_ni"},
                                   {"id_n", 'i', 3, "id_ni[2:0]"},
                                   {"start", 'i', 1, "!start_ni"},
                                   {"ad_n_in", 'i', 32, "ad_ni"},
                                   {"ad_n_out", 'o', 32, "ad_no"},
                                   {"ad_oe_n", 'o', 1, "!ad_oe_o"},
                                   {"tm1_o_n", 'o', 1, "tm_no[1]"},
                                   {"tm0_o_n", 'o', 1, "tm_no[0]"},
                                   {"ack_o_n", 'o', 1, "ack_no"},
                                   {"irq", 'o', 1, "!nmrq_no"},
                                   {"ram_addr", 'o', 32, "open"},
                                   {"ram_ready", 'i', 1, "1"},
                                   {"ram_data", 'i', 32, "0"}});
}

TEST(PortGuesses, OfAnEncoder) {
  expect_guesses(tb::encoder_kind(), {{"_viaIrq", 'i', 1, "via1_irq_ni"},
                                      {"via2_int", 'i', 1, "!via2_irq_ni"},
                                      {"scc_irq_n", 'i', 1, "scc_irq_ni"},
                                      {"NMI_L", 'i', 1, "nmi_ni"},
                                      {"ipl0_n", 'o', 1, "ipl_no[0]"},
                                      {"ipl2_n", 'o', 1, "ipl_no[2]"}});
}

}  // namespace
}  // namespace macirq::test
