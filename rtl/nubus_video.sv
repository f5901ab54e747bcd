// An example video card, for Apple's 12-inch monitor: 512 by 384 pixels of 1 to 32 bits, from a
// pixel clock of 15.6672 MHz. Its ROM and driver are in examples/video_card. It decodes 20 bits:
//
//   $00000 VRAM       768 KB; a row has 64 bytes for each bit of depth
//   $C0000 DEPTH      0 to 5, for 1 to 32 bits
//   $C0004 ENABLE     bit 0 lets a retrace ask for an interrupt
//   $C0008 PENDING    bit 0: a request is pending; write 1 to clear it
//   $C0400 COLOURS    256 longs of red, green and blue in their low bytes, which cannot be read
`default_nettype none

module nubus_video #(
    parameter int unsigned WaitStates = 2  // at least 1, as VRAM takes a clock to read
) (
    input  wire         clk_ni,
    input  wire         reset_ni,
    input  wire  [ 3:0] id_ni,
    input  wire         start_ni,
    output logic        nmrq_no,
    input  wire  [31:0] ad_ni,
    output logic [31:0] ad_no,
    output logic        ad_oe_o,
    input  wire  [ 1:0] tm_ni,
    output logic [ 1:0] tm_no,
    output logic        tm_oe_o,
    input  wire         ack_ni,
    output logic        ack_no,
    output logic        ack_oe_o,

    input  wire         pixel_clk_i,
    output logic [23:0] rgb_o,
    output logic        hsync_no,
    output logic        vsync_no
);

  localparam int VramWords = 512 * 384;
  localparam logic [1:0] Depth = 0, Enable = 1, Pending = 2;

  logic [31:0] vram[VramWords];
  logic [23:0] colours[256];

  // NuBus's side

  logic [23:0] offset;
  logic [31:0] written, lanes, value, stored_q;
  logic write, unused_read, is_vram, is_colour, is_register;

  nubus_slave #(
      .WaitStates(WaitStates)
  ) u_slave (
      .*,
      .offset_o (offset),
      .written_o(written),
      .lanes_o  (lanes),
      .write_o  (write),
      .read_o   (unused_read),
      .value_i  (value),
      .error_i  (!is_vram && !is_colour && !is_register)
  );

  logic [2:0] depth_q, frame_seen_q;
  logic enabled_q, pending_q, frame_q, sets, unused_offset;

  assign unused_offset = ^{offset[23:20], offset[1:0]};
  assign is_vram = offset[19:18] != 2'b11;
  assign is_colour = offset[19:10] == 10'h301;
  assign is_register = offset[19:4] == 16'hC000;
  assign sets = write && is_register && lanes[0];
  assign nmrq_no = !(pending_q && enabled_q);

  always_comb begin
    if (is_vram) value = stored_q;
    else if (offset[3:2] == Depth) value = 32'(depth_q);
    else value = {31'b0, offset[3:2] == Enable ? enabled_q : pending_q};
  end

  always_ff @(posedge clk_ni) begin
    stored_q <= vram[offset[19:2]];
    for (int lane = 0; lane < 4; lane++) begin
      if (write && is_vram && lanes[8*lane]) vram[offset[19:2]][8*lane+:8] <= written[8*lane+:8];
    end
    if (write && is_colour) colours[offset[9:2]] <= written[23:0];
  end

  always_ff @(posedge clk_ni or negedge reset_ni) begin
    if (!reset_ni) begin
      {depth_q, enabled_q, pending_q, frame_seen_q} <= '0;
    end else begin
      if (sets && offset[3:2] == Depth) depth_q <= written[2:0];
      if (sets && offset[3:2] == Enable) enabled_q <= written[0];
      if (sets && offset[3:2] == Pending && written[0]) pending_q <= 1'b0;
      // The retrace crosses from the pixel clock as a toggle. It wins over a clear in the same clock.
      frame_seen_q <= {frame_seen_q[1:0], frame_q};
      if (enabled_q && frame_seen_q[2] != frame_seen_q[1]) pending_q <= 1'b1;
    end
  end

  // The monitor's side. It takes the depth unsynchronised, as a change may spoil only one frame.

  logic [9:0] x_q;
  logic [8:0] y_q;
  logic [22:0] first_bit;
  logic [31:0] word_q, pixel;
  logic [4:0] skipped_q;
  logic [7:0] index;
  logic line_ends, shows_q;

  assign line_ends = x_q == 639;
  assign first_bit = 23'({y_q, x_q[8:0]}) << depth_q;
  assign pixel = word_q << skipped_q;
  assign index = pixel[31:24] >> (4'd8 - (4'd1 << depth_q[1:0]));

  always_ff @(posedge pixel_clk_i or negedge reset_ni) begin
    if (!reset_ni) begin
      {x_q, y_q, frame_q} <= '0;
    end else begin
      x_q <= line_ends ? '0 : x_q + 10'd1;
      if (line_ends) y_q <= y_q == 406 ? '0 : y_q + 9'd1;
      if (line_ends && y_q == 383) frame_q <= !frame_q;
    end
  end

  always_ff @(posedge pixel_clk_i) begin
    word_q <= vram[first_bit[22:5]];
    skipped_q <= first_bit[4:0];
    shows_q <= x_q < 512 && y_q < 384;
    hsync_no <= !(x_q >= 528 && x_q < 560);
    vsync_no <= !(y_q >= 385 && y_q < 388);
    if (!shows_q) rgb_o <= '0;
    else if (depth_q == 5) rgb_o <= pixel[23:0];
    else if (depth_q == 4) rgb_o <= {pixel[30:26], 3'b0, pixel[25:21], 3'b0, pixel[20:16], 3'b0};
    else rgb_o <= colours[index];
  end

endmodule

`default_nettype wire
