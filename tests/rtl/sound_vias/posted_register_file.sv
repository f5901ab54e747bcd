// An array of registers, all zero after reset. Accesses, ticks and control lines act a clock late,
// in order and before a Macintosh's next access, and read data is registered. Port A reads its
// output bits from the register, which is the same while nothing overpowers them.
module posted_register_file (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  localparam logic [3:0] ORB = 0, ORA = 1, DDRB = 2, DDRA = 3, T1CL = 4, T1CH = 5, T1LL = 6;
  localparam logic [3:0] T1LH = 7, T2CL = 8, T2CH = 9, SR = 10, ACR = 11, PCR = 12, IFR = 13;
  localparam logic [3:0] IER = 14, ORA2 = 15, T2LL = 15;  // the spare word holds T2's latch

  logic [7:0] r[16], held[2], wdata, bit_at;  // bit_at is one-hot
  logic [8:0] waited;
  logic [4:0] line, was;  // PB6, CB2, CB1, CA2, CA1
  logic [3:0] addr;
  logic [1:0] shaking, drove_cb1;  // the chip must not hear its own clock late
  logic tick, valid, writing, t1_armed, t1_wrapped, t2_armed, wave, shifting, sclk_low, sdata;
  wire unused_rise = phi2_rise_i;

  function automatic logic hit(logic [3:0] a); return valid && addr == a; endfunction
  function automatic logic wr(logic [3:0] a); return hit(a) && writing; endfunction
  function automatic logic [15:0] word(logic [3:0] a); return {r[a+4'd1], r[a]}; endfunction
  function automatic logic became(logic [2:0] n, logic level);
    return line[n] == level && was[n] != level;
  endfunction
  function automatic logic [1:0] c2_drive(logic [2:0] mode, logic low);
    return {mode[2], mode[1] ? mode[0] : !low};
  endfunction
  function automatic logic [7:0] cleared();
    case (addr)
      ORB: return r[PCR][7] || !r[PCR][5] ? 8'h18 : 8'h10;
      ORA: return r[PCR][3] || !r[PCR][1] ? 8'h03 : 8'h02;
      T1CL: return writing ? 8'h00 : 8'h40;
      T1CH, T1LH: return writing ? 8'h40 : 8'h00;
      T2CL: return writing ? 8'h00 : 8'h20;
      T2CH: return writing ? 8'h20 : 8'h00;
      SR: return 8'h04;
      IFR: return writing ? wdata : 8'h00;
      default: return 8'h00;
    endcase
  endfunction

  logic [7:0] raised;
  logic t1_wraps, t2_counts, toggles, rises, falls;
  wire [2:0] shift_mode = r[ACR][4:2];
  wire outside = &shift_mode[1:0];

  always_comb begin
    t1_wraps = tick && word(T1CL) == 0 && !t1_wrapped && !wr(T1CH);
    t2_counts = r[ACR][5] ? became(4, 0) : tick;
    toggles = tick && shifting && cb1_oe_o && (shift_mode[1] || waited > {1'b0, r[T2LL]});
    rises = outside ? became(2, 1) : toggles && sclk_low;
    falls = outside ? became(2, 0) : toggles && !sclk_low;
    raised[0] = became(1, r[PCR][2]) && !ca2_oe_o;
    raised[1] = became(0, r[PCR][0]);
    raised[2] = rises && bit_at[7] && shift_mode != 3'b100;
    raised[3] = became(3, r[PCR][6]) && !cb2_oe_o;
    raised[4] = became(2, r[PCR][4]) && !cb1_oe_o;
    raised[5] = t2_counts && word(T2CL) == 0 && t2_armed && !wr(T2CH);
    raised[6] = t1_wraps && t1_armed;
    raised[7] = 0;
  end

  always_ff @(posedge clk_i) begin
    {tick, valid} <= {phi2_fall_i, phi2_fall_i && cs_i && rst_ni};
    {writing, addr, wdata} <= {we_i, rs_i, data_i};
    {was, line} <= {line, pb_i[6], cb2_i, cb1_i || drove_cb1 != 0, ca2_i, ca1_i};
    if (tick) drove_cb1 <= {drove_cb1[0], cb1_oe_o};
    if (raised[1]) held[0] <= pa_i;
    if (raised[4]) held[1] <= pb_i;
    case (rs_i)
      ORB: data_o <= pb_o & pb_oe_o | (r[ACR][1] && r[IFR][4] ? held[1] : pb_i) & ~pb_oe_o;
      ORA, ORA2: data_o <= pa_o & pa_oe_o | (r[ACR][0] && r[IFR][1] ? held[0] : pa_i) & ~pa_oe_o;
      IFR: data_o <= {!irq_no, r[IFR][6:0]};
      IER: data_o <= r[IER] | 8'h80;
      default: data_o <= r[rs_i];
    endcase
  end

  always_ff @(posedge clk_i) begin
    r[IFR] <= r[IFR] & ~(valid ? cleared() : 8'h00) | raised;
    if (tick) {r[T1CH], r[T1CL]} <= t1_wrapped ? word(T1LL) : word(T1CL) - 16'd1;
    if (tick) {t1_wrapped, waited} <= {t1_wraps, toggles ? 9'd0 : waited + 9'd1};
    if (t2_counts) {r[T2CH], r[T2CL]} <= word(T2CL) - 16'd1;
    if (raised[6]) {t1_armed, wave} <= {r[ACR][6], !wave || !r[ACR][6]};
    if (raised[5]) t2_armed <= 0;
    if (toggles) sclk_low <= !sclk_low;
    if (raised[2] || !cb1_oe_o) {shifting, sclk_low} <= 0;
    if (rises) bit_at <= {bit_at[6:0], bit_at[7]};
    if (rises && !shift_mode[2]) r[SR] <= {r[SR][6:0], line[3]};
    if (falls && shift_mode[2]) {sdata, r[SR]} <= {r[SR], r[SR][7]};
    if (hit(SR)) {bit_at, waited, shifting, sclk_low} <= {8'd1, 9'd0, cb1_oe_o, 1'b0};
    if (r[PCR][1] ? tick : raised[1]) shaking[0] <= 0;
    if (r[PCR][5] ? tick : raised[4]) shaking[1] <= 0;
    if (hit(ORA)) shaking[0] <= r[PCR][3:2] == 2'b10;
    if (wr(ORB)) shaking[1] <= r[PCR][7:6] == 2'b10;
    if (wr(addr))
      case (addr)
        T1CL: r[T1LL] <= wdata;
        T1CH: {r[T1LH], r[T1CH], r[T1CL], t1_armed, wave} <= {wdata, wdata, r[T1LL], 2'b10};
        T2CL: r[T2LL] <= wdata;
        T2CH: {r[T2CH], r[T2CL], t2_armed} <= {wdata, r[T2LL], 1'b1};
        IFR: ;
        IER: r[IER] <= wdata[7] ? r[IER] | wdata : r[IER] & ~wdata;
        ORA2: r[ORA] <= wdata;
        default: r[addr] <= wdata;
      endcase
    if (!rst_ni) begin
      for (int i = 0; i < 16; i++) r[i] <= 0;
      {waited, shaking, t1_armed, t1_wrapped, t2_armed, shifting, sclk_low} <= 0;
      {bit_at, wave, sdata} <= {8'd1, 2'b11};
    end
  end

  assign irq_no = (r[IFR] & r[IER]) == 0;
  assign {pa_o, pa_oe_o} = {r[ORA], r[DDRA]};
  assign pb_o = r[ACR][7] ? {wave, r[ORB][6:0]} : r[ORB];
  assign pb_oe_o = r[DDRB] | r[ACR] & 8'h80;
  assign {ca2_oe_o, ca2_o} = c2_drive(r[PCR][3:1], shaking[0]);
  assign {cb1_oe_o, cb1_o} = {shift_mode != 0 && !outside, !sclk_low};
  assign {cb2_oe_o, cb2_o} = shift_mode[2] ? {1'b1, sdata} : c2_drive(r[PCR][7:5], shaking[1]);
endmodule
