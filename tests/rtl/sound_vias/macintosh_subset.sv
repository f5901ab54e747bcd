// Only what a Macintosh uses. There are no handshakes or pulses on CA2 and CB2, no input latches
// and no pulse counting, and the only shift modes are 011, 110 and 111. The shift register stops
// after eight bits until the next access, which a Macintosh makes for every byte.
module macintosh_subset (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [16:0] t1, t2;  // the top bit is the borrow
  logic [15:0] t1_latch;
  logic [7:0] orb, ddrb, acr, pcr, t2_latch, sr;
  logic [6:0] ifr, ier;
  logic [3:0] bits_left, lines_q;
  logic t1_armed, t2_armed, pb7;

  wire unused_rise = phi2_rise_i;
  wire access = cs_i && phi2_fall_i;
  wire store = access && we_i;
  wire fetch = access && !we_i;
  wire t1_start = store && rs_i == 4'h5;
  wire t2_start = store && rs_i == 4'h9;
  wire sr_start = access && rs_i == 4'ha;

  // Ports and control lines
  wire [3:0] lines = {cb1_i || cb1_oe_o, cb2_i, ca1_i, ca2_i};
  wire [3:0] active = (lines ^ lines_q) & (lines ~^ {pcr[4], pcr[6], pcr[0], pcr[2]}) &
      ~{1'b0, cb2_oe_o, 1'b0, ca2_oe_o};
  logic serial;
  assign pb_o = {acr[7] ? pb7 : orb[7], orb[6:0]};
  assign pb_oe_o = ddrb | {acr[7], 7'h00};
  assign ca2_oe_o = pcr[3];
  assign ca2_o = pcr[2:1] != 2'b10;
  assign cb1_oe_o = acr[4:2] == 3'b110;
  assign cb2_oe_o = acr[4] || pcr[7];
  assign cb2_o = acr[4] ? serial : pcr[6:5] != 2'b10;

  always_ff @(posedge clk_i) begin
    lines_q <= lines;
    if (!rst_ni) {pa_o, pa_oe_o, orb, ddrb, acr, pcr, ier, t1_latch, t2_latch} <= '0;
    else if (store)
      case (rs_i)
        4'h0: orb <= data_i;
        4'h1, 4'hf: pa_o <= data_i;
        4'h2: ddrb <= data_i;
        4'h3: pa_oe_o <= data_i;
        4'h4, 4'h6: t1_latch[7:0] <= data_i;
        4'h5, 4'h7: t1_latch[15:8] <= data_i;
        4'h8: t2_latch <= data_i;
        4'hb: acr <= data_i;
        4'hc: pcr <= data_i;
        4'he: ier <= data_i[7] ? ier | data_i[6:0] : ier & ~data_i[6:0];
        default: ;
      endcase
  end

  // Timers. A flag follows the borrow by one clock.
  wire t1_done = t1[16] && t1_armed && !t1_start;
  wire t2_done = t2[16] && t2_armed && !t2_start;
  logic t1_told;
  wire t1_event = t1_done && !t1_told;

  always_ff @(posedge clk_i) begin
    t1_told <= t1[16];
    if (t1_event) {t1_armed, pb7} <= {acr[6], !(acr[6] && pb7)};
    if (t2_done) t2_armed <= 0;
    if (phi2_fall_i) {t1, t2} <= {t1[16] ? {1'b0, t1_latch} : t1 - 17'd1, t2 - 17'd1};
    if (t1_start) {t1, t1_armed, pb7} <= {1'b0, data_i, t1_latch[7:0], 2'b10};
    if (t2_start) {t2, t2_armed} <= {1'b0, data_i, t2_latch, 1'b1};
    if (!rst_ni) {t1, t2, t1_armed, t2_armed, pb7} <= 37'd1;
  end

  // Shift register
  wire moves = bits_left != 0 && (cb1_oe_o ? phi2_fall_i : &acr[3:2] && lines[3] != lines_q[3]);
  wire rises = moves && (cb1_oe_o ? !cb1_o : cb1_i);
  wire falls = moves && !rises;

  always_ff @(posedge clk_i) begin
    cb1_o <= !cb1_oe_o || cb1_o ^ moves;
    if (falls && acr[4]) {serial, sr} <= {sr, sr[7]};
    if (rises && !acr[4]) sr <= {sr[6:0], cb2_i};
    if (rises) bits_left <= bits_left - 4'd1;
    if (sr_start) {bits_left, cb1_o} <= {4'd8, 1'b1};
    if (sr_start && we_i) sr <= data_i;
    if (!rst_ni) {sr, bits_left, serial, cb1_o} <= 14'b11;
  end

  // Flags
  wire port_a = access && rs_i == 4'h1, port_b = access && rs_i == 4'h0;
  wire [6:0] set = {t1_event, t2_done, active[3:2], rises && bits_left == 1, active[1:0]};
  wire [6:0] clear = {7{store && rs_i == 4'hd}} & data_i[6:0] | {
    t1_start || store && rs_i == 4'h7 || fetch && rs_i == 4'h4,
    t2_start || fetch && rs_i == 4'h8,
    port_b, port_b && (pcr[7] || !pcr[5]), sr_start, port_a, port_a && (pcr[3] || !pcr[1])
  };
  always_ff @(posedge clk_i) ifr <= rst_ni ? ifr & ~clear | set : '0;
  assign irq_no = (ifr & ier) == 0;

  assign data_o = rs_i == 4'h0 ? pb_o & pb_oe_o | pb_i & ~pb_oe_o
                : rs_i == 4'h2 ? ddrb
                : rs_i == 4'h3 ? pa_oe_o
                : rs_i == 4'h4 ? t1[7:0]
                : rs_i == 4'h5 ? t1[15:8]
                : rs_i == 4'h6 ? t1_latch[7:0]
                : rs_i == 4'h7 ? t1_latch[15:8]
                : rs_i == 4'h8 ? t2[7:0]
                : rs_i == 4'h9 ? t2[15:8]
                : rs_i == 4'ha ? sr
                : rs_i == 4'hb ? acr
                : rs_i == 4'hc ? pcr
                : rs_i == 4'hd ? {!irq_no, ifr}
                : rs_i == 4'he ? {1'b1, ier}
                : pa_i;
endmodule
