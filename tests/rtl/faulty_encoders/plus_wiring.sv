// Fault: the Plus's wiring in a Macintosh II, so VIA2 has no level.
module plus_wiring (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  assign ipl_no = {nmi_ni, scc_irq_ni, via1_irq_ni | ~scc_irq_ni};
endmodule
