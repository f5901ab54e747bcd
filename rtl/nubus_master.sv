// The master's side of NuBus, which writes a run of words. It samples the bus as /CLK falls, and
// changes what it drives as /CLK rises. Towards the card all is active high, on the rising edge, and
// in the 68k's byte order.
`default_nettype none

module nubus_master (
    input  wire         clk_ni,
    input  wire         reset_ni,
    input  wire  [ 3:0] id_ni,
    input  wire         rqst_ni,
    output logic        rqst_no,
    input  wire  [ 3:0] arb_ni,
    output logic [ 3:0] arb_no,
    input  wire         start_ni,
    output logic        start_no,  // /AD and /TM are this module's while it is low
    input  wire         ack_ni,
    input  wire  [ 1:0] tm_ni,
    output logic [ 1:0] tm_no,
    output logic [31:0] ad_no,
    output logic        ad_oe_o,

    input  wire         begin_i,    // while it is not busy
    input  wire  [31:0] address_i,
    input  wire  [16:0] words_i,
    input  wire  [ 7:0] lock_i,     // words for which it holds the bus
    input  wire  [31:0] data_i,
    output logic        taken_o,    // data_i has been written
    output logic        busy_o
);

  localparam logic [1:0] TryAgain = 2'b00;

  // Arbitration has no clock. A line is let go while a higher one is low that our id leaves high.
  logic [3:0] id, against, bid;
  logic asking_q;
  assign id = ~id_ni;
  assign against = ~arb_ni & ~id;
  assign bid = id & ~{1'b0, against[3], |against[3:2], |against[3:1]};
  assign arb_no = asking_q ? ~bid : '1;
  assign rqst_no = !asking_q;

  logic start_q, ack_q, rqst_q, won_q;
  logic [1:0] status_q;

  always_ff @(negedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) {start_q, ack_q, rqst_q, status_q, won_q} <= '0;
    else {start_q, ack_q, rqst_q, status_q, won_q} <= {~{start_ni, ack_ni, rqst_ni, tm_ni}, against == '0};
  end

  logic [29:0] word_q;
  logic [16:0] left_d, left_q;
  logic [7:0] turn_d, turn_q;  // words written under this lock
  logic bus_busy_d, bus_busy_q, parked_d, parked_q, contended_q, holding_q, starting_q, sending_q;
  logic acked, wants, locks, owns, starts;

  assign acked = sending_q && ack_q;
  assign taken_o = acked && status_q != TryAgain;
  assign left_d = begin_i ? words_i : left_q - 17'(taken_o);
  assign turn_d = !taken_o ? turn_q : holding_q ? turn_q + 8'd1 : '0;
  assign bus_busy_d = (start_q || bus_busy_q) && !ack_q;
  assign parked_d = parked_q && (asking_q || !rqst_q);
  assign wants = left_d != '0 && !starting_q && (!sending_q || acked);
  assign locks = turn_d + 8'd1 < lock_i && left_d > 17'd1;
  // Each start cycle begins a new contest of two clocks. A lock always needs one.
  assign owns = holding_q || (asking_q ? contended_q && !start_q && won_q : parked_d && !locks);
  assign starts = wants && owns && !bus_busy_d;

  always_ff @(posedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {word_q, left_q, turn_q} <= '0;
      {bus_busy_q, parked_q, contended_q, asking_q, holding_q, starting_q, sending_q} <= '0;
    end else begin
      word_q <= begin_i ? address_i[31:2] : word_q + 30'(taken_o);
      {left_q, turn_q, bus_busy_q} <= {left_d, turn_d, bus_busy_d};
      parked_q <= parked_d || starts;
      contended_q <= asking_q && !start_q;
      starting_q <= starts;
      sending_q <= starting_q || (sending_q && !acked);
      if (starts) {asking_q, holding_q} <= {2{locks}};
      else if (wants && !owns && !rqst_q) asking_q <= 1'b1;  // fairness: only while nobody asks
    end
  end

  logic unused_address;
  assign unused_address = ^address_i[1:0];

  assign busy_o = left_q != '0;
  assign start_no = !starting_q;
  assign tm_no = 2'b01;  // write a word
  assign ad_oe_o = starting_q || sending_q;
  assign ad_no = starting_q ? ~{word_q, 2'b00} :
      ~{data_i[7:0], data_i[15:8], data_i[23:16], data_i[31:24]};

endmodule

`default_nettype wire
