// After eight outside clocks the shift register ignores CB1 until it is accessed again. A Macintosh
// reads or writes it for every byte. A second chip does the shifting, so CB1's flag still works.
module shifter_stops_after_eight (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] data, shifter_data;
  logic [3:0] clocks;
  logic [35:0] unused_pins;
  logic irq_n, shifter_irq_n, cb1_q, cb2, shifted, shifts_out;
  wire [7:0] own_enables = rs_i == 14 ? 8'hfb : 8'hff, its_enables = rs_i == 14 ? 8'h84 : 8'hff;

  via6522 u_via (.data_i(data_i & own_enables), .data_o(data), .irq_no(irq_n), .cb2_o(cb2), .*);
  via6522 u_shifter (
      .cs_i(cs_i && rs_i != 12), .data_i(data_i & its_enables), .cb1_i(cb1_i || clocks[3]),
      .data_o(shifter_data), .irq_no(shifter_irq_n), .cb2_o(shifted), .cb2_oe_o(shifts_out),
      .pa_o(unused_pins[7:0]), .pa_oe_o(unused_pins[15:8]), .pb_o(unused_pins[23:16]),
      .pb_oe_o(unused_pins[31:24]), .ca2_o(unused_pins[32]), .ca2_oe_o(unused_pins[33]),
      .cb1_o(unused_pins[34]), .cb1_oe_o(unused_pins[35]), .*
  );

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {clocks, cb1_q} <= 5'd1;
    else if (phi2_fall_i && cs_i && rs_i == 10) {clocks, cb1_q} <= {4'd0, cb1_i};
    else {clocks, cb1_q} <= {clocks + 4'(cb1_i && !cb1_q && !clocks[3]), cb1_i};

  wire [7:0] its_bits = rs_i == 10 ? 8'hff : rs_i == 13 || rs_i == 14 ? 8'h04 : 8'h00;
  assign data_o = data & ~its_bits | shifter_data & its_bits | {rs_i == 13 && !irq_no, 7'b0};
  assign irq_no = irq_n && shifter_irq_n;
  assign cb2_o = shifts_out ? shifted : cb2;
endmodule
