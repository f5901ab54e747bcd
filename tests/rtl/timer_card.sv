// A card with three-state pins and other names than ours, whose timer has a clock of its own.
// A write to $0 starts it, and one to $8 ends its request, which bit 0 of any long shows.
module timer_card #(
    parameter int Period = 100_000,
    parameter bit OpenCollector = 0,
    parameter bit DecodesBadly = 0,
    parameter bit WantsTheBus = 0
) (
    input nub_clkn, nub_reset, clk100,
    input [3:0] nub_idn,
    inout [31:0] nub_adn,
    inout nub_tm0n, nub_tm1n, nub_ackn, nub_startn, nub_rqstn,
    output nub_nmrqn, led
);
  wire [31:0] ad_no;
  wire [23:0] offset;
  wire [1:0] tm_no;
  wire ad_oe, tm_oe, ack_no, ack_oe, write;
  logic running, raised, cleared;
  int count;
  wire pending = raised != cleared;

  nubus_slave bus (
      .clk_ni(nub_clkn), .reset_ni(!nub_reset), .id_ni(DecodesBadly ? ~nub_idn ^ 4'hE : nub_idn),
      .start_ni(nub_startn), .ad_ni(nub_adn), .ad_no, .ad_oe_o(ad_oe),
      .tm_ni({nub_tm1n, nub_tm0n}), .tm_no, .tm_oe_o(tm_oe),
      .ack_ni(nub_ackn), .ack_no, .ack_oe_o(ack_oe),
      .offset_o(offset), .written_o(), .lanes_o(), .write_o(write), .read_o(),
      .value_i(32'(pending)), .error_i(1'b0));

  for (genvar n = 0; n < 32; n++) begin : g_ad
    assign nub_adn[n] = ad_oe && !(OpenCollector && ad_no[n]) ? ad_no[n] : 1'bz;
  end
  assign nub_tm0n = tm_oe ? tm_no[0] : 1'bz;
  assign nub_tm1n = tm_oe ? tm_no[1] : 1'bz;
  assign nub_ackn = ack_oe ? ack_no : 1'bz;
  assign nub_rqstn = WantsTheBus && pending ? 1'b0 : 1'bz;
  assign nub_nmrqn = pending ? 1'b0 : 1'bz;
  assign led = running;

  always_ff @(posedge nub_clkn) begin
    if (nub_reset) {running, cleared} <= 0;
    else if (write && offset == 0) running <= 1;
    else if (write && offset == 8) cleared <= raised;
  end

  always_ff @(posedge clk100) begin
    if (nub_reset) {count, raised} <= 0;
    else if (running) begin
      count <= count == Period - 1 ? 0 : count + 1;
      if (count == Period - 1) raised <= !cleared;
    end
  end
endmodule
