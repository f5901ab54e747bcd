// Fault: VIA1 keeps /IPL when VIA2 asks after it. In the other order, all is well.
module first_come (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [2:0] shown = 0;
  always_ff @(posedge clk_i) if (!(shown == 1 && level == 2 && !via1_irq_ni)) shown <= level;
  assign ipl_no = ~shown;
endmodule
