// The 6522's timer 2. It counts cycles, or falling edges on PB6, and times out once for each load.
// After that it goes on down from $FFFF.
`default_nettype none

module via6522_timer2 (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         tick_i,
    input  wire  [ 7:0] data_i,
    input  wire         write_low_i,
    input  wire         start_i,
    input  wire         counts_pulses_i,
    input  wire         pb6_i,
    output logic [15:0] count_o,
    output logic [ 7:0] latch_o,
    output logic        event_o
);

  logic [15:0] count_q;
  logic [ 7:0] latch_q;
  logic armed_q, pb6_q, counts;

  assign counts = counts_pulses_i ? pb6_q && !pb6_i : tick_i;
  assign event_o = counts && count_q == '0 && armed_q && !start_i;
  assign {count_o, latch_o} = {count_q, latch_q};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {count_q, latch_q, pb6_q} <= '1;
      armed_q <= 1'b0;
    end else begin
      pb6_q <= pb6_i;
      if (write_low_i) latch_q <= data_i;
      if (start_i) count_q <= {data_i, latch_q};
      else if (counts) count_q <= count_q - 16'd1;
      if (start_i) armed_q <= 1'b1;
      else if (event_o) armed_q <= 1'b0;
    end
  end

endmodule

`default_nettype wire
