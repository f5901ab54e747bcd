// The timers and the shift clock move as the chip's clock rises, so that a time-out comes N + 1.5
// cycles after the load, as the data sheet draws it. Each flag is a flip-flop of its own, and a
// clear removes an event from earlier in the same cycle, as it would one from the cycle before.
module half_cycle_timers (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  wire [15:0] any = cs_i && phi2_fall_i ? 16'd1 << rs_i : 16'd0;
  wire [15:0] put = we_i ? any : 16'd0;

  logic [7:0] acr, pcr, t1_low, t1_high, t2_low, t2_high;
  logic [6:0] flag, enable, raise, drop;
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {acr, pcr} <= 0;
    else {acr, pcr} <= {put[11] ? data_i : acr, put[12] ? data_i : pcr};
  always_ff @(posedge clk_i) begin
    if (put[4] || put[6]) t1_low <= data_i;
    if (put[5] || put[7]) t1_high <= data_i;
    if (put[8]) t2_low <= data_i;
    if (put[9]) t2_high <= data_i;
  end

  for (genvar n = 0; n < 7; n++) begin : g_flag
    always_ff @(posedge clk_i or negedge rst_ni)
      if (!rst_ni) flag[n] <= 0;
      else if (raise[n]) flag[n] <= 1;
      else if (drop[n] || put[13] && data_i[n]) flag[n] <= 0;
    always_ff @(posedge clk_i or negedge rst_ni)
      if (!rst_ni) enable[n] <= 0;
      else if (put[14] && data_i[n]) enable[n] <= data_i[7];
  end
  assign irq_no = ~|(flag & enable);

  // Side 0 is port A, and side 1 port B.
  for (genvar s = 0; s < 2; s++) begin : g_side
    wire [3:0] mode = pcr[4*s+:4];
    wire [7:0] pins = s == 0 ? pa_i : pb_i;
    wire [1:0] c = s == 0 ? {ca1_i, ca2_i} : {cb1_i, cb2_i};
    wire [1:0] driven = s == 0 ? {1'b0, ca2_oe_o} : {cb1_oe_o, cb2_oe_o};
    logic [7:0] out, dir, held;
    logic [1:0] last;
    logic ready;
    wire [7:0] in = acr[s] && flag[3*s+1] ? held : pins;
    wire c2 = mode[2] ? mode[1] : ready;
    assign raise[3*s+:2] = (c ^ last) & (c ~^ {mode[0], mode[2]}) & ~driven;
    assign drop[3*s+:2] = {any[1-s], any[1-s] && (mode[3] || !mode[1])};
    always_ff @(posedge clk_i) {last, held} <= {c, raise[3*s+1] ? pins : held};
    always_ff @(posedge clk_i or negedge rst_ni)
      if (!rst_ni) {out, dir, ready} <= 17'd1;
      else begin
        if (put[1-s] || s == 0 && put[15]) out <= data_i;
        if (put[3-s]) dir <= data_i;
        if (s == 0 ? any[1] : put[0]) ready <= mode[3:2] != 2'b10;
        else if (mode[1] ? phi2_fall_i : raise[3*s+1]) ready <= 1;
      end
  end

  logic [15:0] t1, t2;
  logic t1_loads, t1_armed, pb7;
  assign raise[6] = phi2_rise_i && !t1_loads && t1 == 0 && t1_armed;
  assign drop[6] = any[4] && !we_i || put[5] || put[7];
  always_ff @(posedge clk_i) if (phi2_rise_i) t1 <= t1_loads ? {t1_high, t1_low} : t1 - 16'd1;
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {t1_loads, t1_armed, pb7} <= 3'b001;
    else if (put[5]) {t1_loads, t1_armed, pb7} <= 3'b110;
    else if (raise[6]) {t1_loads, t1_armed, pb7} <= {1'b1, acr[6], !(acr[6] && pb7)};
    else if (phi2_rise_i) t1_loads <= !t1_loads && t1 == 0;

  logic t2_loads, t2_armed, pb6;
  wire t2_counts = phi2_rise_i && !t2_loads && (!acr[5] || pb6 && !pb_i[6]);
  assign raise[5] = t2_counts && t2 == 0 && t2_armed;
  assign drop[5] = any[8] && !we_i || put[9];
  always_ff @(posedge clk_i)
    if (phi2_rise_i) {pb6, t2} <= {pb_i[6], t2_loads ? {t2_high, t2_low} : t2 - 16'(t2_counts)};
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {t2_loads, t2_armed} <= 0;
    else if (put[9]) {t2_loads, t2_armed} <= 2'b11;
    else if (phi2_rise_i) {t2_loads, t2_armed} <= {1'b0, t2_armed && !raise[5]};

  logic [8:0] rest;
  logic [7:0] sr;
  logic [2:0] left;
  logic going, serial;
  wire [8:0] full_rest = acr[3] ? 9'd0 : {1'b0, t2_low} + 9'd1;
  wire moves = &acr[3:2] ? cb1_i != g_side[1].last[1] : phi2_rise_i && going && rest == 0;
  wire to_high = &acr[3:2] ? cb1_i : !cb1_o;
  assign raise[2] = moves && to_high && left == 0 && acr[4:2] != 3'b100;
  assign drop[2] = any[10];
  always_ff @(posedge clk_i)
    if (put[10]) sr <= data_i;
    else if (moves && to_high != acr[4]) sr <= {sr[6:0], acr[4] ? sr[7] : cb2_i};
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {rest, going, left, cb1_o, serial} <= 15'h1f;
    else if (any[10]) {rest, going, left, cb1_o} <= {full_rest, cb1_oe_o, 4'hf};
    else begin
      if (phi2_rise_i) rest <= rest == 0 ? full_rest : rest - 9'd1;
      if (moves && to_high) left <= left - 3'd1;
      if (moves && !to_high && acr[4]) serial <= sr[7];
      if (!cb1_oe_o || raise[2]) {going, cb1_o} <= 2'b01;
      else if (moves) cb1_o <= to_high;
    end

  assign {pa_o, pa_oe_o} = {g_side[0].out, g_side[0].dir};
  assign pb_o = {acr[7] ? pb7 : g_side[1].out[7], g_side[1].out[6:0]};
  assign pb_oe_o = g_side[1].dir | {acr[7], 7'd0};
  assign {ca2_o, cb2_o} = {g_side[0].c2, acr[4] ? serial : g_side[1].c2};
  assign {ca2_oe_o, cb1_oe_o, cb2_oe_o} = {pcr[3], |acr[4:2] && !(&acr[3:2]), pcr[7] || acr[4]};

  wire [127:0] bytes = {g_side[0].in, 1'b1, enable, !irq_no, flag, pcr, acr, sr, t2, t1_high,
                        t1_low, t1, g_side[0].dir, g_side[1].dir, g_side[0].in,
                        pb_o & pb_oe_o | g_side[1].in & ~pb_oe_o};
  assign data_o = bytes[8*rs_i+:8];
endmodule
