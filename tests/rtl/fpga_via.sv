// Stands in for a typical FPGA 6522, as examples/via_wrapper.sv expects one.
`default_nettype none

module fpga_via (
    input  wire        clock, rising, falling, reset, wen, ren,
    input  wire  [3:0] addr,
    input  wire  [7:0] data_in, port_a_i, port_b_i,
    output logic [7:0] data_out, port_a_o, port_a_t, port_b_o, port_b_t,
    input  wire        ca1_i, ca2_i, cb1_i, cb2_i,
    output logic       irq, ca2_o, ca2_t, cb1_o, cb1_t, cb2_o, cb2_t
);

  logic [7:0] data;
  logic irq_n;
  assign irq = !irq_n;

  always_ff @(posedge clock) if (ren) data_out <= data;

  via6522 u_chip (
      .clk_i(clock), .rst_ni(!reset), .phi2_rise_i(rising), .phi2_fall_i(falling),
      .cs_i(wen || ren), .we_i(wen), .rs_i(addr), .data_i(data_in), .data_o(data), .irq_no(irq_n),
      .pa_i(port_a_i), .pa_o(port_a_o), .pa_oe_o(port_a_t),
      .pb_i(port_b_i), .pb_o(port_b_o), .pb_oe_o(port_b_t),
      .ca2_oe_o(ca2_t), .cb1_oe_o(cb1_t), .cb2_oe_o(cb2_t),
      .*
  );

endmodule

`default_nettype wire
