// A card that answers as each address tells it to: bits 19-12 are its wait states, and bits 9-8 the
// levels of /TM1 and /TM0 in its acknowledge. A read has $11, $22, $33 and $44 on lanes 0 to 3.
`default_nettype none

module nubus_probe (
    input  wire         clk_ni, reset_ni, start_ni, ack_ni,
    input  wire  [ 3:0] id_ni,
    input  wire  [31:0] ad_ni,
    input  wire  [ 1:0] tm_ni,
    output logic [31:0] ad_no,
    output logic [ 1:0] tm_no,
    output logic        nmrq_no, ad_oe_o, tm_oe_o, ack_no, ack_oe_o
);

  logic [7:0] wait_q;
  logic busy_q, reads_q, acks_q, unused;

  always_ff @(negedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {busy_q, reads_q, wait_q, tm_no} <= '0;
    end else if (!start_ni && ack_ni && ad_ni[31:24] == {4'h0, id_ni}) begin
      {busy_q, reads_q, wait_q, tm_no} <= {1'b1, tm_ni[1], ~ad_ni[19:12], ~ad_ni[9:8]};
    end else if (busy_q) begin
      {busy_q, wait_q} <= {ack_ni, wait_q - 8'd1};
    end
  end

  always_ff @(posedge clk_ni) acks_q <= busy_q && wait_q == '0;

  assign {ack_no, ack_oe_o, tm_oe_o, ad_oe_o} = {1'b0, acks_q, acks_q, acks_q && reads_q};
  assign ad_no = ~32'h4433_2211;
  assign nmrq_no = 1'b1;
  assign unused = ^{ad_ni[23:20], ad_ni[11:10], ad_ni[7:0], tm_ni[0]};

endmodule

`default_nettype wire
