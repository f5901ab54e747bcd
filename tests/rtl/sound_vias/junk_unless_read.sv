// The data lines carry junk except in the second half of a read, when the real chip drives them.
// A Macintosh takes the data at the end of that half.
module junk_unless_read (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] data, junk;
  logic phi2;
  via6522 u_via (.data_o(data), .*);

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {phi2, junk} <= '0;
    else {phi2, junk} <= {phi2_rise_i || phi2 && !phi2_fall_i, junk * 8'd5 + 8'd59};
  assign data_o = cs_i && !we_i && phi2 ? data : junk;
endmodule
