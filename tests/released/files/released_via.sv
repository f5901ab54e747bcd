// A user's design with the released ports, around the block that macirq comes with.
module released_via #(
    parameter int unsigned Spare = 0
) (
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
  wire unused_spare = Spare[0];

  via6522 u_block (
      .clk_i, .rst_ni, .phi2_rise_i, .phi2_fall_i, .cs_i, .we_i, .rs_i, .data_i, .data_o, .irq_no,
      .pa_i, .pa_o, .pa_oe_o, .pb_i, .pb_o, .pb_oe_o, .ca1_i, .ca2_i, .ca2_o, .ca2_oe_o, .cb1_i,
      .cb1_o, .cb1_oe_o, .cb2_i, .cb2_o, .cb2_oe_o
  );
endmodule
