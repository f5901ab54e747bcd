// Fault: a held switch is let go for 8 clocks in each 2^14, so one press is many interrupts.
module nmi_retriggered (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [13:0] held = 0;
  always_ff @(posedge clk_i) held <= nmi_ni ? 0 : held + 1;
  assign ipl_no = &held[13:3] ? 7 : ~level;
endmodule
