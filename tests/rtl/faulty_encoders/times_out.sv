// Fault: a request that has waited 2^18 clocks, which is 16.7 ms, is dropped.
module times_out (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [18:0] waited = 0;
  always_ff @(posedge clk_i) waited <= level == 0 ? 0 : waited + 19'(!waited[18]);
  assign ipl_no = waited[18] ? 7 : ~level;
endmodule
