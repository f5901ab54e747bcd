// Both ports' levels and directions reach the pins a cycle late. Nothing that a Macintosh hangs on
// them is that quick, PB7 keeps its period, and a bit that is on its way out reads as written.
module late_ports (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] a, a_oe, b, b_oe;
  wire [7:0] on_its_way = a_oe & (a ^ pa_o | ~pa_oe_o);
  via6522 u_via (
      .pa_i(a & on_its_way | pa_i & ~on_its_way),
      .pa_o(a), .pa_oe_o(a_oe), .pb_o(b), .pb_oe_o(b_oe), .*
  );

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {pa_o, pa_oe_o, pb_o, pb_oe_o} <= '0;
    else if (phi2_fall_i) {pa_o, pa_oe_o, pb_o, pb_oe_o} <= {a, a_oe, b, b_oe};
endmodule
