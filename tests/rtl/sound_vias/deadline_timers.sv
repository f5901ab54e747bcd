// Each timer is a deadline, and reads as its distance from one free-running count. The shift
// register counts with a marker bit, and turns as CB1 rises. What the bus and the pins show is
// what the data sheet says, and one-shot T1 counts on through zero as it does there.
module deadline_timers (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  typedef enum logic [3:0] {
    PortB, PortA, DirB, DirA, Count1L, Count1H, Latch1L, Latch1H,
    Count2L, Count2H, Shift, Auxiliary, Peripheral, Flags, Enables, PortAQuiet
  } register_e;
  typedef struct packed {logic t1, t2, cb1, cb2, shift, ca1, ca2;} flags_t;
  typedef struct packed {logic output_mode, rising, independent, c1_rising;} control_t;

  flags_t flags, enables, happened, served;
  control_t a, b;
  logic [15:0] now, due1, due2, shift_due, latch1;
  logic [7:0] out_b, dir_b, caught_a, caught_b, latch2, shifter, marker;
  logic [2:0] shift_mode;
  logic drives_pb7, repeats, counts_pulses, catches_b, catches_a;
  logic waits1, waits2, renews, square, running, bit_out, a_taken, b_taken;
  logic ca1_was, ca2_was, cb1_was, cb2_was, pb6_was;

  wire unused_rise = phi2_rise_i;
  wire reads = phi2_fall_i && cs_i && !we_i, writes = phi2_fall_i && cs_i && we_i;
  wire [15:0] next = now + 16'd1, count1 = due1 - now, count2 = due2 - now;
  wire [15:0] next_shift = next + (shift_mode[1] ? 16'd0 : 16'(latch2) + 16'd1);
  wire steps2 = !counts_pulses || pb6_was && !pb_i[6];
  wire outer_clock = shift_mode[1:0] == 2'b11;
  wire own_edge = phi2_fall_i && running && cb1_oe_o && now == shift_due;
  wire clock_rises = outer_clock ? {cb1_was, cb1_i} == 2'b01 : own_edge && !cb1_o;
  wire clock_falls = outer_clock ? {cb1_was, cb1_i} == 2'b10 : own_edge && cb1_o;

  always_comb begin
    happened.t1 = phi2_fall_i && now == due1 && waits1 && !(writes && rs_i == Count1H);
    happened.t2 = phi2_fall_i && now == due2 && waits2 && steps2 && !(writes && rs_i == Count2H);
    happened.cb1 = {cb1_was, cb1_i} == {!b.c1_rising, b.c1_rising} && !cb1_oe_o;
    happened.cb2 = {cb2_was, cb2_i} == {!b.rising, b.rising} && !cb2_oe_o;
    happened.shift = clock_rises && marker[0] && shift_mode != 3'b100;
    happened.ca1 = {ca1_was, ca1_i} == {!a.c1_rising, a.c1_rising};
    happened.ca2 = {ca2_was, ca2_i} == {!a.rising, a.rising} && !ca2_oe_o;
    served = writes && rs_i == Flags ? data_i[6:0] : '0;
    if (reads && rs_i == Count1L || writes && (rs_i == Count1H || rs_i == Latch1H)) served.t1 = 1;
    if (reads && rs_i == Count2L || writes && rs_i == Count2H) served.t2 = 1;
    if (reads || writes) begin
      if (rs_i == PortB) {served.cb1, served.cb2} = {1'b1, b.output_mode || !b.independent};
      if (rs_i == PortA) {served.ca1, served.ca2} = {1'b1, a.output_mode || !a.independent};
      if (rs_i == Shift) served.shift = 1;
    end
  end

  always_ff @(posedge clk_i) {ca1_was, ca2_was, cb1_was, cb2_was} <= {ca1_i, ca2_i, cb1_i, cb2_i};

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) begin
      {flags, enables, a, b, pa_o, pa_oe_o, out_b, dir_b, caught_a, caught_b} <= '0;
      {drives_pb7, repeats, counts_pulses, shift_mode, catches_b, catches_a} <= '0;
      {now, shift_due, waits1, waits2, renews, running, a_taken, b_taken, pb6_was} <= '0;
      {due1, due2, latch1, latch2, shifter} <= {8{8'ha5}};
      {square, cb1_o, bit_out, marker} <= {3'b111, 8'h80};
    end else begin
      flags <= flags & ~served | happened;
      if (phi2_fall_i) begin
        {now, pb6_was, renews} <= {next, pb_i[6], happened.t1 && repeats};
        if (renews) due1 <= next + latch1;
        if (!steps2) due2 <= due2 + 16'd1;
      end
      if (happened.t1) {waits1, square} <= {repeats, !(repeats && square)};
      if (happened.t2) waits2 <= 0;
      if (happened.ca1) caught_a <= pa_i;
      if (happened.cb1) caught_b <= pb_i;
      if (a.independent ? phi2_fall_i : happened.ca1) a_taken <= 0;
      if (b.independent ? phi2_fall_i : happened.cb1) b_taken <= 0;
      if (served.ca1 && rs_i == PortA) a_taken <= a.output_mode && !a.rising;
      if (own_edge) {cb1_o, shift_due} <= {!cb1_o, next_shift};
      if (clock_falls && shift_mode[2]) bit_out <= shifter[7];
      if (clock_rises) shifter <= {shifter[6:0], shift_mode[2] ? shifter[7] : cb2_i};
      if (clock_rises) marker <= marker[0] ? 8'h80 : marker >> 1;
      if (shift_mode == 0) marker <= 8'h80;
      if (happened.shift || !cb1_oe_o) {running, cb1_o} <= 2'b01;
      if (served.shift && rs_i == Shift)
        {marker, shift_due, running, cb1_o} <= {8'h80, next_shift, cb1_oe_o, 1'b1};
      if (writes)
        unique case (register_e'(rs_i))
          PortB: {out_b, b_taken} <= {data_i, b.output_mode && !b.rising};
          PortA, PortAQuiet: pa_o <= data_i;
          DirB: dir_b <= data_i;
          DirA: pa_oe_o <= data_i;
          Count1L, Latch1L: latch1[7:0] <= data_i;
          Count1H: {latch1[15:8], due1, waits1, square} <=
              {data_i, next + {data_i, latch1[7:0]}, 2'b10};
          Latch1H: latch1[15:8] <= data_i;
          Count2L: latch2 <= data_i;
          Count2H: {due2, waits2} <= {next + {data_i, latch2}, 1'b1};
          Shift: shifter <= data_i;
          Auxiliary:
          {drives_pb7, repeats, counts_pulses, shift_mode, catches_b, catches_a} <= data_i;
          Peripheral: {b, a} <= data_i;
          Flags: ;
          Enables: enables <= enables & ~data_i[6:0] | data_i[6:0] & {7{data_i[7]}};
        endcase
    end

  always_comb
    unique case (register_e'(rs_i))
      PortB: data_o = pb_o & pb_oe_o | (catches_b && flags.cb1 ? caught_b : pb_i) & ~pb_oe_o;
      PortA, PortAQuiet: data_o = catches_a && flags.ca1 ? caught_a : pa_i;
      DirB, DirA: data_o = rs_i[0] ? pa_oe_o : dir_b;
      Count1L, Count1H: data_o = count1[8*rs_i[0]+:8];
      Latch1L, Latch1H: data_o = latch1[8*rs_i[0]+:8];
      Count2L, Count2H: data_o = count2[8*rs_i[0]+:8];
      Shift: data_o = shifter;
      Auxiliary: data_o = {drives_pb7, repeats, counts_pulses, shift_mode, catches_b, catches_a};
      Peripheral: data_o = {b, a};
      Flags: data_o = {!irq_no, flags};
      Enables: data_o = {1'b1, enables};
    endcase

  assign irq_no = (flags & enables) == '0;
  assign {pb_o, pb_oe_o} = drives_pb7 ? {square, out_b[6:0], 1'b1, dir_b[6:0]} : {out_b, dir_b};
  assign {ca2_oe_o, ca2_o} = {a.output_mode, a.rising ? a.independent : !a_taken};
  assign {cb1_oe_o, cb2_oe_o} = {shift_mode != 0 && !outer_clock, shift_mode[2] || b.output_mode};
  assign cb2_o = shift_mode[2] ? bit_out : b.rising ? b.independent : !b_taken;
endmodule
