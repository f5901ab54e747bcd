// Verilog-2001 with a synchronous reset that spares counters, latches and SR. As in Rockwell's data
// sheet, one-shot T1 counts on through zero and PB7 needs its direction bit, which a Macintosh
// sets. The chip's own shift clock raises the CB1 flag, which a Macintosh then has disabled.
module one_big_case (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output reg [7:0] data_o,
    output [7:0] pa_o, pa_oe_o, pb_o, pb_oe_o,
    output irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  reg [15:0] t1, t1l, t2;
  reg [8:0] div;
  reg [7:0] ora, orb, ddra, ddrb, acr, pcr, ira, irb, t2l, sr;
  reg [6:0] ifr, ier;
  reg [2:0] nbits;
  reg t1_on, t1_reload, t2_on, pb7, sr_on, sclk, sout, ca2_hs, cb2_hs;
  reg ca1_d, ca2_d, cb1_d, cb2_d, pb6_d;

  wire unused_rise = phi2_rise_i;
  wire sel = cs_i & phi2_fall_i;
  wire ca1_hit = (ca1_i ^ ca1_d) & (ca1_i == pcr[0]);
  wire cb1_hit = (cb1_i ^ cb1_d) & (cb1_i == pcr[4]);
  wire t1_zero = phi2_fall_i & (t1 == 0) & ~t1_reload & ~(sel & we_i & (rs_i == 5));
  wire t2_step = acr[5] ? pb6_d & ~pb_i[6] : phi2_fall_i;
  wire t2_zero = t2_step & (t2 == 0) & t2_on & ~(sel & we_i & (rs_i == 9));
  wire sr_ext = acr[3] & acr[2];
  wire [8:0] sr_rate = acr[3] ? 9'd0 : t2l + 9'd1;
  wire sr_step = phi2_fall_i & cb1_oe_o & sr_on & (div == 0);
  wire sr_up = sr_ext ? cb1_i & ~cb1_d : sr_step & ~sclk;
  wire sr_down = sr_ext ? ~cb1_i & cb1_d : sr_step & sclk;
  wire sr_done = sr_up & (nbits == 7) & (acr[4:2] != 3'b100);

  assign irq_no = ~|(ifr & ier);
  assign {pa_o, pa_oe_o, pb_oe_o} = {ora, ddra, ddrb};
  assign pb_o = acr[7] ? {pb7, orb[6:0]} : orb;
  assign {ca2_oe_o, ca2_o} = {pcr[3], pcr[2] ? pcr[1] : ca2_hs};
  assign {cb1_oe_o, cb1_o} = {|acr[4:2] & ~sr_ext, sclk};
  assign {cb2_oe_o, cb2_o} = acr[4] ? {1'b1, sout} : {pcr[7], pcr[6] ? pcr[5] : cb2_hs};

  // Later assignments win: an access overrides counting, and an event overrides a clear.
  always @(posedge clk_i) begin
    {ca1_d, ca2_d, cb1_d, cb2_d, pb6_d} <= {ca1_i, ca2_i, cb1_i, cb2_i, pb_i[6]};
    if (phi2_fall_i) begin
      t1 <= t1_reload ? t1l : t1 - 16'd1;
      t1_reload <= t1_zero & acr[6];
      div <= div == 0 ? sr_rate : div - 9'd1;
    end
    if (t2_step) t2 <= t2 - 16'd1;
    if (pcr[1] ? phi2_fall_i : ca1_hit) ca2_hs <= 1;
    if (pcr[5] ? phi2_fall_i : cb1_hit) cb2_hs <= 1;
    if (sr_step) sclk <= ~sclk;
    if (!cb1_oe_o) {sclk, sr_on} <= 2'b10;
    if (sr_down & acr[4]) {sout, sr} <= {sr, sr[7]};
    if (sr_up & ~acr[4]) sr <= {sr[6:0], cb2_i};
    if (sr_up) nbits <= nbits + 3'd1;
    if (sr_done) sr_on <= 0;

    if (sel)
      case (rs_i)
        0: begin
          if (we_i) {orb, cb2_hs} <= {data_i, pcr[7:6] != 2'b10};
          ifr[4] <= 0;
          if (pcr[7] | ~pcr[5]) ifr[3] <= 0;
        end
        1: begin
          if (we_i) ora <= data_i;
          ca2_hs <= pcr[3:2] != 2'b10;
          ifr[1] <= 0;
          if (pcr[3] | ~pcr[1]) ifr[0] <= 0;
        end
        2: if (we_i) ddrb <= data_i;
        3: if (we_i) ddra <= data_i;
        4: if (we_i) t1l[7:0] <= data_i; else ifr[6] <= 0;
        5: if (we_i) {t1l[15:8], t1, t1_on, pb7, ifr[6]} <= {data_i, data_i, t1l[7:0], 3'b100};
        6: if (we_i) t1l[7:0] <= data_i;
        7: if (we_i) {t1l[15:8], ifr[6]} <= {data_i, 1'b0};
        8: if (we_i) t2l <= data_i; else ifr[5] <= 0;
        9: if (we_i) {t2, t2_on, ifr[5]} <= {data_i, t2l, 2'b10};
        10: begin
          if (we_i) sr <= data_i;
          {nbits, div, sr_on, sclk, ifr[2]} <= {3'd0, sr_rate, cb1_oe_o, 2'b10};
        end
        11: if (we_i) acr <= data_i;
        12: if (we_i) pcr <= data_i;
        13: if (we_i) ifr <= ifr & ~data_i[6:0];
        14: if (we_i) ier <= data_i[7] ? ier | data_i[6:0] : ier & ~data_i[6:0];
        15: if (we_i) ora <= data_i;
      endcase

    if ((ca2_i ^ ca2_d) & (ca2_i == pcr[2]) & ~ca2_oe_o) ifr[0] <= 1;
    if (ca1_hit) {ifr[1], ira} <= {1'b1, pa_i};
    if (sr_done) ifr[2] <= 1;
    if ((cb2_i ^ cb2_d) & (cb2_i == pcr[6]) & ~cb2_oe_o) ifr[3] <= 1;
    if (cb1_hit) {ifr[4], irb} <= {1'b1, pb_i};
    if (t2_zero) {ifr[5], t2_on} <= 2'b10;
    if (t1_zero & (t1_on | acr[6])) {ifr[6], t1_on, pb7} <= {2'b10, ~(acr[6] & pb7)};

    if (!rst_ni) begin
      {ora, orb, ddra, ddrb, acr, pcr, ifr, ier, nbits, t1_on, t1_reload, t2_on, sr_on} <= 0;
      {pb7, sclk, sout, ca2_hs, cb2_hs} <= 5'b11111;
    end
  end

  always @* begin
    case (rs_i)
      0: data_o = pb_o & ddrb | (acr[1] & ifr[4] ? irb : pb_i) & ~ddrb;
      1, 15: data_o = acr[0] & ifr[1] ? ira : pa_i;
      2: data_o = ddrb;
      3: data_o = ddra;
      4: data_o = t1[7:0];
      5: data_o = t1[15:8];
      6: data_o = t1l[7:0];
      7: data_o = t1l[15:8];
      8: data_o = t2[7:0];
      9: data_o = t2[15:8];
      10: data_o = sr;
      11: data_o = acr;
      12: data_o = pcr;
      13: data_o = {~irq_no, ifr};
      14: data_o = {1'b1, ier};
    endcase
  end
endmodule
