// A user's design with the released ports, around the block that macirq comes with.
module released_encoder #(
    parameter int unsigned Stages = 0
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        via1_irq_ni,
    input  wire        via2_irq_ni,
    input  wire        scc_irq_ni,
    input  wire        nmi_ni,
    output logic [2:0] ipl_no
);
  irq_encoder #(.Stages(Stages)) u_block (
      .clk_i, .rst_ni, .via1_irq_ni, .via2_irq_ni, .scc_irq_ni, .nmi_ni, .ipl_no
  );
endmodule
