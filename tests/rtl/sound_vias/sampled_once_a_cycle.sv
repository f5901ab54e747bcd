// One record of state, which moves once a cycle. Pins are sampled then and acted on a cycle later,
// and both ports read their output bits from the register. No level on a Macintosh is that short,
// and nothing there overpowers an output.
module sampled_once_a_cycle (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  typedef struct packed {
    logic [7:0] out, dir, pins, held;
    logic [3:0] mode;
    logic c1, c2, old_c1, old_c2, low;
  } side_t;
  typedef struct packed {
    side_t a, b;
    logic [15:0] t1, t1_latch, t2;
    logic [8:0] pause;
    logic [7:0] t2_latch, sr, acr;
    logic [6:0] ifr, ier;
    logic [2:0] shifts;
    logic t1_live, reload, t2_live, pb7_low, old_pb6, busy, clock_low, data_low;
  } state_t;

  state_t r, v;
  logic [6:0] set;
  logic up, down;
  wire unused_rise = phi2_rise_i;
  wire [1:0] a_edges = {r.a.c1 != r.a.old_c1 && r.a.c1 == r.a.mode[0],
                        r.a.c2 != r.a.old_c2 && r.a.c2 == r.a.mode[2] && !ca2_oe_o};
  wire [1:0] b_edges = {r.b.c1 != r.b.old_c1 && r.b.c1 == r.b.mode[0],
                        r.b.c2 != r.b.old_c2 && r.b.c2 == r.b.mode[2] && !cb2_oe_o};
  wire [8:0] pause = r.acr[3] ? 9'd0 : 9'(r.t2_latch) + 9'd1;

  always_comb begin
    v = r;
    set = {2'b0, b_edges, 1'b0, a_edges};
    {v.a.pins, v.a.c1, v.a.c2} = {pa_i, ca1_i, ca2_i};
    {v.b.pins, v.b.c1, v.b.c2} = {pb_i, cb1_i || cb1_oe_o, cb2_i};
    {v.a.old_c1, v.a.old_c2, v.b.old_c1, v.b.old_c2} = {r.a.c1, r.a.c2, r.b.c1, r.b.c2};
    v.old_pb6 = r.b.pins[6];
    if (set[1]) v.a.held = r.a.pins;
    if (set[4]) v.b.held = r.b.pins;
    if (set[1] || r.a.mode[1]) v.a.low = 0;
    if (set[4] || r.b.mode[1]) v.b.low = 0;

    if (r.reload) {v.reload, v.t1} = {1'b0, r.t1_latch};
    else {v.reload, v.t1} = {1'b0, r.t1} - 17'd1;
    if (v.reload && r.t1_live) {set[6], v.t1_live} = {1'b1, r.acr[6]};
    if (set[6]) v.pb7_low = r.acr[6] && !r.pb7_low;
    if (!r.acr[5] || r.old_pb6 && !r.b.pins[6]) begin
      v.t2 = r.t2 - 16'd1;
      if (r.t2 == 0) {set[5], v.t2_live} = {r.t2_live, 1'b0};
    end

    {up, down} = 0;
    if (!cb1_oe_o) begin
      {v.busy, v.clock_low} = 0;
      if (r.acr[2]) {up, down} = {r.b.c1 && !r.b.old_c1, !r.b.c1 && r.b.old_c1};
    end else if (r.pause != 0) v.pause = r.pause - 9'd1;
    else if (r.busy) {up, down, v.clock_low, v.pause} = {r.clock_low, {2{!r.clock_low}}, pause};
    if (down && r.acr[4]) {v.data_low, v.sr} = {!r.sr[7], r.sr[6:0], r.sr[7]};
    if (up && !r.acr[4]) v.sr = {r.sr[6:0], r.b.c2};
    if (up) v.shifts = r.shifts + 3'd1;
    if (up && v.shifts == 0 && r.acr[4:2] != 3'b100) {set[2], v.busy} = 2'b10;

    if (cs_i && we_i)
      case (rs_i)
        0: {v.b.out, v.b.low} = {data_i, r.b.mode[3:2] == 2'b10};
        1, 15: v.a.out = data_i;
        2: v.b.dir = data_i;
        3: v.a.dir = data_i;
        4, 6: v.t1_latch[7:0] = data_i;
        5: begin
          v.t1_latch[15:8] = data_i;
          {v.t1, v.t1_live, v.pb7_low, v.reload, v.ifr[6], set[6]} = {v.t1_latch, 5'b11000};
        end
        7: {v.t1_latch[15:8], v.ifr[6]} = {data_i, 1'b0};
        8: v.t2_latch = data_i;
        9: {v.t2, v.t2_live, v.ifr[5], set[5]} = {data_i, r.t2_latch, 3'b100};
        10: v.sr = data_i;
        11: v.acr = data_i;
        12: {v.b.mode, v.a.mode} = data_i;
        13: v.ifr &= ~data_i[6:0];
        14: for (int i = 0; i < 7; i++) if (data_i[i]) v.ier[i] = data_i[7];
      endcase
    if (cs_i)
      case (rs_i)
        0: v.ifr[4:3] &= {1'b0, r.b.mode[1] && !r.b.mode[3]};
        1: begin
          v.ifr[1:0] &= {1'b0, r.a.mode[1] && !r.a.mode[3]};
          v.a.low = r.a.mode[3:2] == 2'b10;
        end
        4: v.ifr[6] &= we_i;
        8: v.ifr[5] &= we_i;
        10: {v.pause, v.busy, v.shifts, v.clock_low, v.ifr[2]} = {pause, cb1_oe_o, 5'b0};
        default: ;
      endcase
    v.ifr |= set;
  end

  always_ff @(posedge clk_i)
    if (!rst_ni) begin
      r <= '0;
      {r.t1, r.t1_latch, r.t2, r.sr} <= 56'h1234_5678_9abc_de;
      {r.a.c1, r.a.c2, r.a.old_c1, r.a.old_c2} <= {2{ca1_i, ca2_i}};
      {r.b.c1, r.b.c2, r.b.old_c1, r.b.old_c2} <= {2{cb1_i, cb2_i}};
    end else if (phi2_fall_i) r <= v;

  wire [7:0] ira = pa_o & pa_oe_o | (r.acr[0] && r.ifr[1] ? r.a.held : r.a.pins) & ~pa_oe_o;
  wire [7:0] irb = pb_o & pb_oe_o | (r.acr[1] && r.ifr[4] ? r.b.held : r.b.pins) & ~pb_oe_o;
  wire [15:0][7:0] view = {ira, 1'b1, r.ier, !irq_no, r.ifr, r.b.mode, r.a.mode, r.acr, r.sr,
                           r.t2, r.t1_latch, r.t1, r.a.dir, r.b.dir, ira, irb};
  assign data_o = view[rs_i];
  assign irq_no = (r.ifr & r.ier) == 0;
  assign {pa_o, pa_oe_o} = {r.a.out, r.a.dir};
  assign pb_o = {r.acr[7] ? !r.pb7_low : r.b.out[7], r.b.out[6:0]};
  assign pb_oe_o = {r.acr[7] || r.b.dir[7], r.b.dir[6:0]};
  assign {ca2_oe_o, ca2_o} = {r.a.mode[3], r.a.mode[2] ? r.a.mode[1] : !r.a.low};
  assign {cb1_oe_o, cb1_o} = {r.acr[4:2] != 0 && r.acr[3:2] != 3, !r.clock_low};
  assign cb2_oe_o = r.acr[4] || r.b.mode[3];
  assign cb2_o = r.acr[4] ? !r.data_low : r.b.mode[2] ? r.b.mode[1] : !r.b.low;
endmodule
