// A write to T1's high latch leaves T1's flag alone. The makers' data sheets differ on this, and a
// Macintosh clears the flag in other ways.
module latch_write_keeps_flag (
    input clk_i, rst_ni, phi2_rise_i, phi2_fall_i, cs_i, we_i, ca1_i, ca2_i, cb1_i, cb2_i,
    input [3:0] rs_i,
    input [7:0] data_i, pa_i, pb_i,
    output logic [7:0] data_o, pa_o, pa_oe_o, pb_o, pb_oe_o,
    output logic irq_no, ca2_o, ca2_oe_o, cb1_o, cb1_oe_o, cb2_o, cb2_oe_o
);
  logic [7:0] data;
  logic irq_n, inner_flag, kept, enabled;

  // Until an access takes effect, the inner chip shows its flags.
  via6522 u_via (.rs_i(phi2_fall_i ? rs_i : 4'd13), .data_o(data), .irq_no(irq_n), .*);

  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) {inner_flag, kept, enabled} <= '0;
    else if (!phi2_fall_i) inner_flag <= data[6];
    else if (cs_i) begin
      if (we_i && rs_i == 7 && inner_flag) kept <= 1;
      if (we_i ? rs_i == 5 || rs_i == 13 && data_i[6] : rs_i == 4) kept <= 0;
      if (we_i && rs_i == 14 && data_i[6]) enabled <= data_i[7];
    end

  assign irq_no = irq_n && !(kept && enabled);
  assign data_o = rs_i == 13 ? data | {!irq_no, kept, 6'b0} : data;
endmodule
