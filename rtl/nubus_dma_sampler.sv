// The example sampler with a bus master. Each time that the sampler asks, this writes a buffer into
// RAM, and only then passes the request on. The words count up from 0. It adds three longs:
//
//   $10 ADDRESS  of the buffer
//   $14 WORDS    in it
//   $18 LOCK     words for which it holds the bus
`default_nettype none

module nubus_dma_sampler #(
    parameter int unsigned WaitStates = 1
) (
    input  wire         clk_ni,
    input  wire         reset_ni,
    input  wire  [ 3:0] id_ni,
    output logic        nmrq_no,
    input  wire         rqst_ni,
    output logic        rqst_no,
    input  wire  [ 3:0] arb_ni,
    output logic [ 3:0] arb_no,
    input  wire         start_ni,
    output logic        start_no,
    output logic        start_oe_o,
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

  localparam logic [1:0] Address = 0, Words = 1, Lock = 2;

  // What the sampler, the further registers and the master each drive
  logic [31:0] sampler_ad_n, own_ad_n, master_ad_n;
  logic [1:0] sampler_tm_n, own_tm_n, master_tm_n;
  logic sampler_ad_oe, own_ad_oe, master_ad_oe, sampler_acks, own_acks;
  logic sampler_nmrq_n;
  logic [3:0] unused_enables;

  // Bit 4 of the address decides which slave sees a start cycle.
  nubus_sampler #(
      .WaitStates(WaitStates)
  ) u_sampler (
      .*,
      .start_ni(start_ni || !ad_ni[4]),
      .nmrq_no (sampler_nmrq_n),
      .ad_no   (sampler_ad_n),
      .ad_oe_o (sampler_ad_oe),
      .tm_no   (sampler_tm_n),
      .tm_oe_o (unused_enables[0]),
      .ack_no  (unused_enables[1]),
      .ack_oe_o(sampler_acks)
  );

  logic [23:0] offset;
  logic [31:0] written, lanes, value, merged;
  logic write, unused_read;

  nubus_slave #(
      .WaitStates(WaitStates)
  ) u_slave (
      .*,
      .start_ni (start_ni || ad_ni[4]),
      .ad_no    (own_ad_n),
      .ad_oe_o  (own_ad_oe),
      .tm_no    (own_tm_n),
      .tm_oe_o  (unused_enables[2]),
      .ack_no   (unused_enables[3]),
      .ack_oe_o (own_acks),
      .offset_o (offset),
      .written_o(written),
      .lanes_o  (lanes),
      .write_o  (write),
      .read_o   (unused_read),
      .value_i  (value),
      .error_i  (offset[19:5] != '0 || offset[3:2] > Lock)
  );

  logic [31:0] address_q, count_q;
  logic [16:0] words_q;
  logic [ 7:0] lock_q;
  logic has_begun_q, taken, busy;

  nubus_master u_master (
      .*,
      .tm_no    (master_tm_n),
      .ad_no    (master_ad_n),
      .ad_oe_o  (master_ad_oe),
      .begin_i  (!sampler_nmrq_n && !has_begun_q && !busy),
      .address_i(address_q),
      .words_i  (words_q),
      .lock_i   (lock_q),
      .data_i   (count_q),
      .taken_o  (taken),
      .busy_o   (busy)
  );

  logic unused_offset;
  assign unused_offset = ^{offset[23:20], offset[4], offset[1:0]};
  assign value = offset[3:2] == Address ? address_q : offset[3:2] == Words ? 32'(words_q) : 32'(lock_q);
  assign merged = value & ~lanes | written & lanes;

  always_ff @(posedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {address_q, words_q, lock_q, count_q, has_begun_q} <= '0;
    end else begin
      if (write && offset[3:2] == Address) address_q <= merged;
      if (write && offset[3:2] == Words) words_q <= merged[16:0];
      if (write && offset[3:2] == Lock) lock_q <= merged[7:0];
      if (taken) count_q <= count_q + 32'd1;
      has_begun_q <= !sampler_nmrq_n && (has_begun_q || !busy);
    end
  end

  assign nmrq_no = sampler_nmrq_n || !has_begun_q || busy;
  assign start_oe_o = !start_no;
  assign ad_oe_o = sampler_ad_oe || own_ad_oe || master_ad_oe;
  assign ad_no = master_ad_oe ? master_ad_n : own_ad_oe ? own_ad_n : sampler_ad_n;
  assign ack_no = !(sampler_acks || own_acks);
  assign ack_oe_o = !ack_no || !start_no;  // a master drives it high in its start cycle
  assign tm_oe_o = ack_oe_o;
  assign tm_no = !start_no ? master_tm_n : own_acks ? own_tm_n : sampler_tm_n;

endmodule

`default_nettype wire
