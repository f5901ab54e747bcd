// The interrupt registers of the IIci's RBV, which stands in for VIA2. It decodes A4, A1 and A0.
//
//   $02 slot status   a low bit asks: 0-5 are slots $9 to $E, and 6 is the built-in video, whose
//                     request begins with blanking and ends with a write of that bit
//   $03 flags         bit 1: an enabled slot asks; bit 4: the sound chip has asked; write 1 to clear
//   $12 slot enables  bit 7 of a write says whether its other ones set or clear
//   $13 enables       likewise
`default_nettype none

module rbv (
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         cs_i,        // for the whole of an access, which is several clocks
    input  wire         we_i,
    input  wire  [12:0] addr_i,
    input  wire  [ 7:0] data_i,
    output logic [ 7:0] data_o,
    output logic        irq_no,
    input  wire  [ 5:0] slot_ni,
    input  wire         blanking_i,
    input  wire         sound_ni
);

  localparam logic [2:0] SlotStatus = 3'b010, Flags = 3'b011, SlotEnables = 3'b110, Enables = 3'b111;

  logic unused_address;
  assign unused_address = ^{addr_i[12:5], addr_i[3:2]};

  logic [2:0] register;
  logic [7:0] write;
  assign register = {addr_i[4], addr_i[1:0]};
  assign write = {7'b0, cs_i && we_i} << register;

  logic [6:0] enables_q, slot_enables_q, asking, flags;
  logic blanking_q, video_q, sound_nq, sound_flag_q;
  assign asking = {video_q, ~slot_ni};
  assign flags = {2'b0, sound_flag_q, 2'b0, (asking & slot_enables_q) != '0, 1'b0};
  assign irq_no = (flags & enables_q) == '0;

  function automatic logic [6:0] set_or_cleared(input logic [6:0] old);
    set_or_cleared = data_i[7] ? old | data_i[6:0] : old & ~data_i[6:0];
  endfunction

  // A new request wins over a clear in the same clock.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {enables_q, slot_enables_q, blanking_q, video_q, sound_flag_q} <= '0;
      sound_nq <= 1'b1;
    end else begin
      {blanking_q, sound_nq} <= {blanking_i, sound_ni};
      video_q <= video_q && !(write[SlotStatus] && data_i[6]) || blanking_i && !blanking_q;
      sound_flag_q <= sound_flag_q && !(write[Flags] && data_i[4]) || sound_nq && !sound_ni;
      if (write[SlotEnables]) slot_enables_q <= set_or_cleared(slot_enables_q);
      if (write[Enables]) enables_q <= set_or_cleared(enables_q);
    end
  end

  always_comb begin
    case (register)
      SlotStatus: data_o = {1'b1, ~asking};
      Flags: data_o = {!irq_no, flags};
      SlotEnables: data_o = {1'b1, slot_enables_q};
      Enables: data_o = {1'b1, enables_q};
      default: data_o = '0;
    endcase
  end

endmodule

`default_nettype wire
