// Two more stages before the register, as an FPGA would have on its pins.
module synchronised (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  logic [3:0] first = '1, second = '1;
  logic [2:0] shown = 0;
  always_ff @(posedge clk_i) begin
    {second, first} <= {first, nmi_ni, scc_irq_ni, via2_irq_ni, via1_irq_ni};
    shown <= !second[3] ? 7 : !second[2] ? 4 : !second[1] ? 2 : !second[0] ? 1 : 0;
  end
  assign ipl_no = ~shown;
endmodule
