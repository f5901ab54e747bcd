// Fault: the levels are ORed together, so both VIAs at once make level 3.
module ored_levels (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  assign ipl_no = {scc_irq_ni, via2_irq_ni, via1_irq_ni} & {3{nmi_ni}};
endmodule
