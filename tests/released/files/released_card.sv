// A user's design with the released ports, around the block that macirq comes with.
module released_card #(
    parameter int unsigned WaitStates = 0
) (
    input  wire         clk_ni,
    input  wire         reset_ni,
    input  wire  [ 3:0] id_ni,
    input  wire         start_ni,
    output logic        nmrq_no,
    input  wire  [31:0] ad_ni,
    output logic [31:0] ad_no,
    output logic        ad_oe_o,
    input  wire  [ 1:0] tm_ni,
    output logic [ 1:0] tm_no,
    output logic        tm_oe_o,
    input  wire         ack_ni,
    output logic        ack_no,
    output logic        ack_oe_o
);
  nubus_sampler #(.WaitStates(WaitStates)) u_block (
      .clk_ni, .reset_ni, .id_ni, .start_ni, .nmrq_no, .ad_ni, .ad_no, .ad_oe_o, .tm_ni, .tm_no,
      .tm_oe_o, .ack_ni, .ack_no, .ack_oe_o
  );
endmodule
