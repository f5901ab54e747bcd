// The slave's side of NuBus, for single transfers in the standard slot space. It samples the bus as
// /CLK falls, and changes what it drives as /CLK rises. Towards the card all is active high, on the
// rising edge, and in the 68k's byte order.
`default_nettype none

module nubus_slave #(
    parameter int unsigned WaitStates = 1
) (
    input  wire         clk_ni,
    input  wire         reset_ni,
    input  wire  [ 3:0] id_ni,
    input  wire         start_ni,
    input  wire  [31:0] ad_ni,
    output logic [31:0] ad_no,
    output logic        ad_oe_o,
    input  wire  [ 1:0] tm_ni,
    output logic [ 1:0] tm_no,
    output logic        tm_oe_o,
    input  wire         ack_ni,
    output logic        ack_no,
    output logic        ack_oe_o,

    output logic [23:0] offset_o,
    output logic [31:0] written_o,
    output logic [31:0] lanes_o,    // the bits that a write changes
    output logic        write_o,    // each of these two lasts for the acknowledge cycle
    output logic        read_o,
    input  wire  [31:0] value_i,
    input  wire         error_i
);

  // The byte at the lowest address travels on /AD7-0, and is the 68k's highest.
  function automatic logic [31:0] swapped(input logic [31:0] bits);
    swapped = {bits[7:0], bits[15:8], bits[23:16], bits[31:24]};
  endfunction

  logic [31:0] ad_q;
  logic [ 1:0] tm_q;
  logic start_q, is_mine;

  always_ff @(negedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) {ad_q, tm_q, start_q} <= '0;
    else {ad_q, tm_q, start_q} <= {~ad_ni, ~tm_ni, !start_ni && ack_ni};
  end

  assign is_mine = start_q && ad_q[31:24] == {4'hF, ~id_ni};

  logic [23:0] offset_q;
  logic [ 8:0] wait_q;
  logic busy_q, is_write_q, is_byte_q, acks;

  always_ff @(posedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {offset_q, wait_q, busy_q, is_write_q, is_byte_q} <= '0;
    end else if (is_mine) begin
      {offset_q, is_write_q, is_byte_q} <= {ad_q[23:0], tm_q};
      {busy_q, wait_q} <= {1'b1, WaitStates[8:0]};
    end else if (busy_q) begin
      {busy_q, wait_q} <= {!acks, wait_q - 9'd1};
    end
  end

  assign acks = busy_q && wait_q == '0;
  assign {ack_oe_o, tm_oe_o, ad_oe_o} = {acks, acks, acks && !is_write_q};
  assign ack_no = !acks;
  assign tm_no = {1'b0, error_i};  // complete, or error
  assign ad_no = ~swapped(value_i);

  assign offset_o = offset_q;
  assign written_o = swapped(ad_q);
  assign write_o = acks && is_write_q && !error_i;
  assign read_o = acks && !is_write_q && !error_i;
  assign lanes_o = is_byte_q ? 32'hFF00_0000 >> {offset_q[1:0], 3'b0} :
      offset_q[0] ? 32'hFFFF_0000 >> {offset_q[1], 4'b0} : '1;

endmodule

`default_nettype wire
