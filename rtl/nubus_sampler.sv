// An example NuBus card. A timer puts a sample into a FIFO once a period, and asks for an interrupt.
// Its registers are longs, in the standard slot space; any other offset gives an error.
//
//   $0 CONTROL  bit 0 runs the timer, and bit 1 enables the request
//   $4 PERIOD   in NuBus clocks
//   $8 STATUS   bit 0: a request is pending; write 1 to clear it
//               bit 1: a sample was lost; write 1 to clear it
//               bits 6-4: the samples in the FIFO
//   $C DATA     the oldest sample, which a read removes; samples count up from 0
`default_nettype none

module nubus_sampler #(
    parameter int unsigned WaitStates = 1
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

  localparam logic [1:0] Control = 0, Period = 1, Status = 2, Data = 3;

  logic [23:0] offset;
  logic [31:0] written, lanes, value;
  logic write, read, exists;

  nubus_slave #(
      .WaitStates(WaitStates)
  ) u_slave (
      .*,
      .offset_o (offset),
      .written_o(written),
      .lanes_o  (lanes),
      .write_o  (write),
      .read_o   (read),
      .value_i  (value),
      .error_i  (!exists)
  );

  logic [31:0] period_q, count_q;
  logic [15:0] fifo_q[4], sample_q;
  logic [2:0] head_q, tail_q, fill;
  logic running_q, enabled_q, pending_q, overrun_q, due;
  logic [1:0] register, cleared;

  // A 24-bit machine reaches the card with its slot number in bits 23-20 as well.
  logic unused_offset;
  assign unused_offset = ^{offset[23:20], offset[1:0]};
  assign exists = offset[19:4] == '0;
  assign register = offset[3:2];
  assign cleared = write && register == Status ? written[1:0] & lanes[1:0] : '0;
  assign fill = tail_q - head_q;
  assign due = running_q && count_q >= period_q;
  assign nmrq_no = !(pending_q && enabled_q);

  always_comb begin
    case (register)
      Control: value = {30'b0, enabled_q, running_q};
      Period:  value = period_q;
      Status:  value = {25'b0, fill, 2'b0, overrun_q, pending_q};
      default: value = {16'b0, fifo_q[head_q[1:0]]};
    endcase
  end

  always_ff @(posedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {period_q, count_q, sample_q, head_q, tail_q} <= '0;
      {running_q, enabled_q, pending_q, overrun_q} <= '0;
    end else begin
      if (write && register == Control && lanes[0]) {enabled_q, running_q} <= written[1:0];
      if (write && register == Period) period_q <= period_q & ~lanes | written & lanes;
      if (read && register == Data && fill != 0) head_q <= head_q + 3'd1;
      count_q <= running_q && !due ? count_q + 32'd1 : 32'd1;
      // A new request wins over a clear in the same clock.
      pending_q <= pending_q && !cleared[0] || due;
      overrun_q <= overrun_q && !cleared[1] || due && fill[2];
      if (due) sample_q <= sample_q + 16'd1;
      if (due && !fill[2]) tail_q <= tail_q + 3'd1;
    end
  end

  always_ff @(posedge clk_ni) begin
    if (due && !fill[2]) fifo_q[tail_q[1:0]] <= sample_q;
  end

endmodule

`default_nettype wire
