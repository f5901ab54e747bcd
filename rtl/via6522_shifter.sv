// The 6522's shift register. The top bit goes first: CB2 changes as CB1 falls, and is sampled as
// CB1 rises. The chip makes that clock itself, or takes it from the pin.
`default_nettype none

module via6522_shifter (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        tick_i,
    input  wire  [7:0] data_i,
    input  wire        write_i,
    input  wire        start_i,     // any access begins eight shifts
    input  wire  [2:0] mode_i,
    input  wire        new_mode_i,
    input  wire  [7:0] t2_latch_i,
    input  wire        cb1_i,
    input  wire        cb2_i,
    output logic [7:0] value_o,
    output logic       cb1_o,
    output logic       cb1_oe_o,
    output logic       cb2_o,
    output logic       cb2_oe_o,
    output logic       event_o
);

  localparam logic [2:0] Off = 3'b000, OutEndless = 3'b100;
  localparam logic [1:0] AtClock = 2'b10, External = 2'b11;

  logic [7:0] value_q, value;
  logic [8:0] half_period_q, half_period, wait_q, wait_left;
  logic [2:0] bits_q, bits;
  logic running_q, running, clock_q, clock, data_q, cb1_q, own_edge, outer_edge, rises, falls;

  // These are the state as this cycle's access leaves it.
  assign value = write_i ? data_i : value_q;
  assign half_period = !start_i ? half_period_q :
      mode_i[1:0] == AtClock ? 9'd1 : {1'b0, t2_latch_i} + 9'd2;
  assign wait_left = start_i ? half_period : wait_q;
  assign running = start_i ? cb1_oe_o : running_q && !new_mode_i;
  assign clock = start_i || new_mode_i || clock_q;
  assign bits = start_i || new_mode_i ? '0 : bits_q;

  assign own_edge = tick_i && running && wait_left == 9'd1;
  assign outer_edge = mode_i[1:0] == External && cb1_i != cb1_q;
  assign rises = own_edge && !clock || outer_edge && cb1_i;
  assign falls = own_edge && clock || outer_edge && !cb1_i;
  assign event_o = rises && bits == 3'd7 && mode_i != OutEndless;

  assign {value_o, cb1_o, cb2_o} = {value_q, clock_q, data_q};
  assign cb1_oe_o = mode_i != Off && mode_i[1:0] != External;
  assign cb2_oe_o = mode_i[2];

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {value_q, half_period_q, wait_q, bits_q, running_q} <= '0;
      {clock_q, data_q, cb1_q} <= '1;
    end else begin
      value_q <= value;
      if (cb2_oe_o && falls) {data_q, value_q} <= {value, value[7]};
      if (!cb2_oe_o && rises) value_q <= {value[6:0], cb2_i};
      if (tick_i) wait_q <= own_edge ? half_period : wait_left - {8'b0, running};
      half_period_q <= half_period;
      bits_q <= bits + {2'b0, rises};
      running_q <= running && !event_o;
      clock_q <= clock ^ own_edge;
      cb1_q <= cb1_i;
    end
  end

endmodule

`default_nettype wire
