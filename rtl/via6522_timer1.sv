// The 6522's timer 1. Loaded with N, it shows N in the next cycle and counts down to $FFFF, which
// is the time-out. It then takes the latch again, in either mode, so its period is N + 2.
`default_nettype none

module via6522_timer1 (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         tick_i,
    input  wire  [ 7:0] data_i,
    input  wire         write_low_i,
    input  wire         write_high_i,
    input  wire         start_i,
    input  wire         free_runs_i,
    input  wire         stop_i,        // one-shot mode is chosen
    input  wire         raise_pb7_i,
    output logic [15:0] count_o,
    output logic [15:0] latch_o,
    output logic        pb7_o,
    output logic        event_o
);

  logic [15:0] count_q, latch_q, latch_d;
  logic timed_out_q, armed_q, pb7_q, times_out;

  assign latch_d = {write_high_i ? data_i : latch_q[15:8], write_low_i ? data_i : latch_q[7:0]};
  assign times_out = count_q == '0 && !timed_out_q && !start_i;
  assign event_o = tick_i && times_out && armed_q;
  assign {count_o, latch_o, pb7_o} = {count_q, latch_q, pb7_q};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {count_q, latch_q, pb7_q} <= '1;
      {timed_out_q, armed_q} <= '0;
    end else if (tick_i) begin
      latch_q <= latch_d;
      count_q <= start_i || timed_out_q ? latch_d : count_q - 16'd1;
      timed_out_q <= times_out;
      pb7_q <= !start_i && ((pb7_q || raise_pb7_i) ^ event_o);
      // Leaving free-running mode in the very cycle of a time-out makes that one the last.
      if (start_i) armed_q <= 1'b1;
      else if (event_o) armed_q <= free_runs_i;
      else if (stop_i && timed_out_q) armed_q <= 1'b0;
    end
  end

endmodule

`default_nettype wire
