// Fault: /IPL passes through 7 when the levels 1, 2 and 4 follow one another within three clocks.
module through_seven (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [2:0] last = 0, before_last = 0;
  always_ff @(posedge clk_i) {before_last, last} <= {last, level};
  assign ipl_no = (level | last | before_last) == 7 ? 0 : ~level;
endmodule
