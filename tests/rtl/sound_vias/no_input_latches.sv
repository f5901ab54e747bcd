// The two latching bits of the ACR read back but do nothing, so the ports always read their pins.
// A Macintosh leaves both bits clear.
module no_input_latches (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] data;
  logic [1:0] latching;
  wire is_acr = rs_i == 11;
  via6522 u_via (.data_i(is_acr ? data_i & 8'hfc : data_i), .data_o(data), .*);

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) latching <= '0;
    else if (phi2_fall_i && cs_i && we_i && is_acr) latching <= data_i[1:0];
  assign data_o = is_acr ? {data[7:2], latching} : data;
endmodule
