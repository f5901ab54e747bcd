// Fault: /IPL2 changes a clock after the other lines, so 4 to 2 passes through 6.
module skewed_lines (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic late = 0;
  always_ff @(posedge clk_i) late <= level[2];
  assign ipl_no = ~{late, level[1:0]};
endmodule
