// Fault: a free-running counter shows level 2 for one clock in 2^20, which is 67 ms.
module counter_blip (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [19:0] count = 0;
  always_ff @(posedge clk_i) count <= count + 1;
  assign ipl_no = &count && level < 2 ? ~3'd2 : ~level;
endmodule
