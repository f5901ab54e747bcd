// Fault: the SCC is hidden if VIA2, VIA1 and the SCC begin to ask in just that order.
module one_order (
    input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni,
    output [2:0] ipl_no
);
  wire [2:0] level = !nmi_ni ? 7 : !scc_irq_ni ? 4 : !via2_irq_ni ? 2 : !via1_irq_ni ? 1 : 0;
  wire [3:0] asking = ~{nmi_ni, scc_irq_ni, via2_irq_ni, via1_irq_ni};
  logic [11:0] last_three = 0;
  always_ff @(posedge clk_i) if (asking != last_three[3:0]) last_three <= {last_three[7:0], asking};
  assign ipl_no = last_three == 12'b0010_0011_0111 ? ~3'd2 : ~level;
endmodule
