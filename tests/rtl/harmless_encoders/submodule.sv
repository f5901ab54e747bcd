// Its state is in a module that Verilator does not inline, and moves for clocks unseen outside.
module submodule (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  delay_line line (.clk_i, .level_i(level), .level_no(ipl_no));
endmodule

module delay_line (input clk_i, input [2:0] level_i, output [2:0] level_no);
  /* verilator no_inline_module */
  logic [11:0] stages = 0;
  always_ff @(posedge clk_i) stages <= {stages[8:0], level_i};
  assign level_no = ~stages[11:9];
endmodule
