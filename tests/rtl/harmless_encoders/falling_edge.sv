// Two registers on the clock's falling edge.
module falling_edge (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [2:0] first = 0, shown = 0;
  always_ff @(negedge clk_i) {shown, first} <= {first, level};
  assign ipl_no = ~shown;
endmodule
