// Puts an existing FPGA 6522 behind macirq's ports. Change the names on the left to your core's:
//   macirq validate --set rtl.via1=via_wrapper.sv,fpga_via.v
//
// This core has separate read and write strobes, and an active-high reset and interrupt. Its read
// data is registered, which needs nothing here: an access lasts four clocks, and the data is taken
// in the last.
`default_nettype none

module via_wrapper (
    input  wire       clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i,
    input  wire [3:0] rs_i,
    input  wire [7:0] data_i, pa_i, pb_i,
    output wire [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    input  wire       ca1_i, ca2_i, cb1_i, cb2_i,
    output wire       irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);

  wire irq;
  assign irq_no = !irq;

  fpga_via u_core (
      .clock(clk_i), .rising(phi2_rise_i), .falling(phi2_fall_i), .reset(!rst_ni),
      .addr(rs_i), .wen(cs_i && we_i), .ren(cs_i && !we_i),
      .data_in(data_i), .data_out(data_o), .irq(irq),
      .port_a_i(pa_i), .port_a_o(pa_o), .port_a_t(pa_oe_o),
      .port_b_i(pb_i), .port_b_o(pb_o), .port_b_t(pb_oe_o),
      .ca1_i(ca1_i),
      .ca2_i(ca2_i), .ca2_o(ca2_o), .ca2_t(ca2_oe_o),
      .cb1_i(cb1_i), .cb1_o(cb1_o), .cb1_t(cb1_oe_o),
      .cb2_i(cb2_i), .cb2_o(cb2_o), .cb2_t(cb2_oe_o)
  );

endmodule

`default_nettype wire
