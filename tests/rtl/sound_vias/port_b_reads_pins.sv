// Port B's output bits read back from the pins, as port A's do. Nothing on a Macintosh overpowers
// an output, so the pins show what was written.
module port_b_reads_pins (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] data;
  via6522 u_via (.data_o(data), .*);

  assign data_o = rs_i == 0 ? pb_i & pb_oe_o | data & ~pb_oe_o : data;
endmodule
