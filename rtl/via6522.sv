// A 6522 Versatile Interface Adapter on a fast clock. One cycle of the chip's own clock ends with
// each phi2_fall_i: the access of that cycle takes effect then, and the timers count.
//
// A flag that is set and cleared in one cycle stays set, so that no event is lost. Only restarting
// a timer overrides its own time-out.
`default_nettype none

module via6522 (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        phi2_rise_i,
    input  wire        phi2_fall_i,
    input  wire        cs_i,
    input  wire        we_i,
    input  wire  [3:0] rs_i,
    input  wire  [7:0] data_i,
    output logic [7:0] data_o,
    output logic       irq_no,
    input  wire  [7:0] pa_i,
    output logic [7:0] pa_o,
    output logic [7:0] pa_oe_o,
    input  wire  [7:0] pb_i,
    output logic [7:0] pb_o,
    output logic [7:0] pb_oe_o,
    input  wire        ca1_i,
    input  wire        ca2_i,
    output logic       ca2_o,
    output logic       ca2_oe_o,
    input  wire        cb1_i,
    output logic       cb1_o,
    output logic       cb1_oe_o,
    input  wire        cb2_i,
    output logic       cb2_o,
    output logic       cb2_oe_o
);

  localparam logic [3:0] Orb = 0, Ora = 1, Ddrb = 2, Ddra = 3, T1cl = 4, T1ch = 5, T1ll = 6;
  localparam logic [3:0] T1lh = 7, T2cl = 8, T2ch = 9, Sr = 10, Acr = 11, Pcr = 12, Ifr = 13;
  localparam logic [3:0] Ier = 14, OraQuiet = 15;
  localparam int Ca1 = 1, Cb1 = 4;  // flags

  logic unused_rise;
  assign unused_rise = phi2_rise_i;

  // One bit for each register, high in the clock in which an access to it takes effect.
  logic [15:0] touch, write;
  assign touch = {15'b0, cs_i && phi2_fall_i} << rs_i;
  assign write = we_i ? touch : '0;

  logic [7:0] ora_q, orb_q, ddra_q, ddrb_q, acr_q, acr_d, pcr_q, ira_q, irb_q;
  logic [6:0] flags_q, flags_d, fresh_q, enables_q, events, clears, restarts;
  assign acr_d = write[Acr] ? data_i : acr_q;

  logic [15:0] t1_count, t1_latch, t2_count;
  logic [7:0] t2_latch, shifted;
  logic t1_event, t2_event, shift_event, t1_pb7, shift_drives, shift_data;
  logic ca1_event, ca2_event, cb1_event, cb2_event, ca2_clears, cb2_clears, c2b, c2b_oe;

  via6522_timer1 u_timer1 (
      .clk_i,
      .rst_ni,
      .tick_i      (phi2_fall_i),
      .data_i,
      .write_low_i (write[T1cl] || write[T1ll]),
      .write_high_i(write[T1ch] || write[T1lh]),
      .start_i     (write[T1ch]),
      .free_runs_i (acr_d[6]),
      .stop_i      (write[Acr] && !data_i[6]),
      .raise_pb7_i (acr_d[7] && !acr_q[7]),
      .count_o     (t1_count),
      .latch_o     (t1_latch),
      .pb7_o       (t1_pb7),
      .event_o     (t1_event)
  );

  via6522_timer2 u_timer2 (
      .clk_i,
      .rst_ni,
      .tick_i         (phi2_fall_i),
      .data_i,
      .write_low_i    (write[T2cl]),
      .start_i        (write[T2ch]),
      .counts_pulses_i(acr_q[5]),
      .pb6_i          (pb_i[6]),
      .count_o        (t2_count),
      .latch_o        (t2_latch),
      .event_o        (t2_event)
  );

  via6522_shifter u_shifter (
      .clk_i,
      .rst_ni,
      .tick_i       (phi2_fall_i),
      .data_i,
      .write_i      (write[Sr]),
      .start_i      (touch[Sr]),
      .mode_i       (acr_q[4:2]),
      .new_mode_i   (acr_d[4:2] != acr_q[4:2]),
      .t2_latch_i   (t2_latch),
      .cb1_i,
      .cb2_i,
      .value_o      (shifted),
      .cb1_o,
      .cb1_oe_o,
      .cb2_o        (shift_data),
      .cb2_oe_o     (shift_drives),
      .event_o      (shift_event)
  );

  via6522_control u_control_a (
      .clk_i,
      .rst_ni,
      .tick_i      (phi2_fall_i),
      .mode_i      (pcr_q[3:0]),
      .strobe_i    (touch[Ora]),
      .c1_i        (ca1_i),
      .c2_i        (ca2_i),
      .c1_is_busy_i(1'b0),
      .c2_is_busy_i(1'b0),
      .c1_event_o  (ca1_event),
      .c2_event_o  (ca2_event),
      .c2_clears_o (ca2_clears),
      .c2_o        (ca2_o),
      .c2_oe_o     (ca2_oe_o)
  );

  // Port B shakes hands on writes only, and the shift register may take its lines over.
  via6522_control u_control_b (
      .clk_i,
      .rst_ni,
      .tick_i      (phi2_fall_i),
      .mode_i      (pcr_q[7:4]),
      .strobe_i    (write[Orb]),
      .c1_i        (cb1_i),
      .c2_i        (cb2_i),
      .c1_is_busy_i(cb1_oe_o),
      .c2_is_busy_i(shift_drives),
      .c1_event_o  (cb1_event),
      .c2_event_o  (cb2_event),
      .c2_clears_o (cb2_clears),
      .c2_o        (c2b),
      .c2_oe_o     (c2b_oe)
  );

  assign cb2_o = shift_drives ? shift_data : c2b;
  assign cb2_oe_o = shift_drives || c2b_oe;
  assign pa_o = ora_q;
  assign pa_oe_o = ddra_q;
  assign pb_o = {acr_q[7] ? t1_pb7 : orb_q[7], orb_q[6:0]};
  assign pb_oe_o = ddrb_q | {acr_q[7], 7'b0};

  assign events = {t1_event, t2_event, cb1_event, cb2_event, shift_event, ca1_event, ca2_event};
  assign restarts = {write[T1ch], write[T2ch], 5'b0};
  assign clears = (write[Ifr] ? data_i[6:0] : '0) | {
    (touch[T1cl] && !we_i) || write[T1lh],
    touch[T2cl] && !we_i,
    touch[Orb],
    touch[Orb] && cb2_clears,
    touch[Sr],
    touch[Ora],
    touch[Ora] && ca2_clears
  };
  assign flags_d = flags_q & ~(clears & ~fresh_q) & ~restarts | events;
  assign irq_no = (flags_q & enables_q) == '0;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {ora_q, orb_q, ddra_q, ddrb_q, acr_q, pcr_q, flags_q, fresh_q, enables_q} <= '0;
      {ira_q, irb_q} <= '1;
    end else begin
      if (write[Ora] || write[OraQuiet]) ora_q <= data_i;
      if (write[Orb]) orb_q <= data_i;
      if (write[Ddra]) ddra_q <= data_i;
      if (write[Ddrb]) ddrb_q <= data_i;
      if (write[Pcr]) pcr_q <= data_i;
      if (write[Ier]) enables_q <= data_i[7] ? enables_q | data_i[6:0] : enables_q & ~data_i[6:0];
      if (ca1_event) ira_q <= pa_i;
      if (cb1_event) irb_q <= pb_i;
      acr_q   <= acr_d;
      flags_q <= flags_d;
      fresh_q <= (phi2_fall_i ? '0 : fresh_q) | events;
    end
  end

  // Port A reads its pins. Port B reads its register, where that drives the pin.
  logic [7:0] port_a, port_b;
  assign port_a = acr_q[0] && flags_q[Ca1] ? ira_q : pa_i;
  assign port_b = pb_o & pb_oe_o | (acr_q[1] && flags_q[Cb1] ? irb_q : pb_i) & ~pb_oe_o;

  always_comb begin
    case (rs_i)
      Orb: data_o = port_b;
      Ddrb: data_o = ddrb_q;
      Ddra: data_o = ddra_q;
      T1cl: data_o = t1_count[7:0];
      T1ch: data_o = t1_count[15:8];
      T1ll: data_o = t1_latch[7:0];
      T1lh: data_o = t1_latch[15:8];
      T2cl: data_o = t2_count[7:0];
      T2ch: data_o = t2_count[15:8];
      Sr: data_o = shifted;
      Acr: data_o = acr_q;
      Pcr: data_o = pcr_q;
      Ifr: data_o = {!irq_no, flags_q};
      Ier: data_o = {1'b1, enables_q};
      default: data_o = port_a;
    endcase
  end

endmodule

`default_nettype wire
