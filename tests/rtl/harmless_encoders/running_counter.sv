// A counter that never stops lets the register load in one clock of three.
module running_counter (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [1:0] phase = 0;
  logic [2:0] shown = 0;
  always_ff @(posedge clk_i) begin
    phase <= phase == 2 ? 0 : phase + 1;
    if (phase == 0) shown <= level;
  end
  assign ipl_no = ~shown;
endmodule
