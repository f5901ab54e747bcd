// Fault: VIA1's request sticks if it lasts just one clock, until VIA1 asks again.
module short_pulse_sticks (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  logic [1:0] asked = 0;
  logic stuck = 0;
  always_ff @(posedge clk_i) begin
    asked <= {asked[0], !via1_irq_ni};
    stuck <= via1_irq_ni && (stuck || asked == 2'b01);
  end
  assign ipl_no = stuck && level == 0 ? ~3'd1 : ~level;
endmodule
