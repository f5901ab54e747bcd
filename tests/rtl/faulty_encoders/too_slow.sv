// Fault: five register stages, one more than the OS can bear.
module too_slow (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [14:0] stages = 0;
  always_ff @(posedge clk_i) stages <= {stages[11:0], level};
  assign ipl_no = ~stages[14:12];
endmodule
