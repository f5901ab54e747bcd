// /IRQ is registered, and so falls and rises up to a cycle late. A Macintosh's handler takes longer
// than that to begin, and to return after it has cleared a flag.
module late_irq (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic prompt_irq_n;
  via6522 u_via (.irq_no(prompt_irq_n), .*);

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) irq_no <= 1;
    else if (phi2_fall_i) irq_no <= prompt_irq_n;
endmodule
