// Every input pin passes through two flip-flops. All are delayed alike, and by far less than a
// Macintosh takes to answer an interrupt. The chip does not hear its own CB1 clock.
module synchronised_inputs (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [19:0] first, second;
  logic drove_cb1;
  always_ff @(posedge clk_i) if (phi2_fall_i) drove_cb1 <= cb1_oe_o;
  always_ff @(posedge clk_i)
    {second, first} <= {first, pa_i, pb_i, ca1_i, ca2_i, cb1_i || cb1_oe_o || drove_cb1, cb2_i};

  via6522 u_via (
      .pa_i(second[19:12]), .pb_i(second[11:4]),
      .ca1_i(second[3]), .ca2_i(second[2]), .cb1_i(second[1]), .cb2_i(second[0]), .*
  );
endmodule
