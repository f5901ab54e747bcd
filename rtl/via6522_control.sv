// The two control lines of one of the 6522's ports. C1 senses an edge. C2 senses one too, or is
// an output: a handshake, a pulse or a level.
`default_nettype none

module via6522_control (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       tick_i,
    input  wire [3:0] mode_i,        // this port's half of the peripheral control register
    input  wire       strobe_i,      // an access that shakes hands
    input  wire       c1_i,
    input  wire       c2_i,
    input  wire       c1_is_busy_i,  // with other work
    input  wire       c2_is_busy_i,
    output logic      c1_event_o,
    output logic      c2_event_o,
    output logic      c2_clears_o,   // whether an access to the port clears C2's flag
    output logic      c2_o,
    output logic      c2_oe_o
);

  localparam logic [2:0] Handshake = 3'b100, Pulse = 3'b101;

  logic c1_q, c2_q, low_q, pulsing_q;

  assign c1_event_o = !c1_is_busy_i && c1_i != c1_q && c1_i == mode_i[0];
  assign c2_event_o = !c2_is_busy_i && !c2_oe_o && c2_i != c2_q && c2_i == mode_i[2];
  assign c2_clears_o = c2_oe_o || !mode_i[1];
  assign c2_oe_o = mode_i[3];
  assign c2_o = mode_i[2] ? mode_i[1] : !low_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {c1_q, c2_q} <= '1;
      {low_q, pulsing_q} <= '0;
    end else begin
      {c1_q, c2_q} <= {c1_i, c2_i};
      if (strobe_i && (mode_i[3:1] == Handshake || mode_i[3:1] == Pulse)) begin
        {low_q, pulsing_q} <= {1'b1, mode_i[3:1] == Pulse};
      end else if (tick_i && pulsing_q || c1_event_o && mode_i[3:1] == Handshake) begin
        {low_q, pulsing_q} <= '0;
      end
    end
  end

endmodule

`default_nettype wire
