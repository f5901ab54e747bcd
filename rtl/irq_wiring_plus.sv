// What the Macintosh Plus and SE have in an encoder's place, behind an encoder's ports. Each source
// has a line of its own: the VIA /IPL0, the SCC /IPL1 and the programmer's switch /IPL2. The VIA's
// is withdrawn while the SCC asks, so levels 3 and 7 never last.
`default_nettype none

module irq_wiring_plus (
    input  wire        clk_i,        // for the assertions alone
    input  wire        rst_ni,
    input  wire        via1_irq_ni,
    input  wire        via2_irq_ni,  // these machines have no VIA2
    input  wire        scc_irq_ni,
    input  wire        nmi_ni,
    output logic [2:0] ipl_no
);

  assign ipl_no = {nmi_ni, scc_irq_ni, via1_irq_ni | ~scc_irq_ni};

  logic unused_inputs;
  assign unused_inputs = rst_ni ^ via2_irq_ni;

`ifndef SYNTHESIS
  logic [2:0] f_shown;
  assign f_shown = ~ipl_no;

  always_ff @(posedge clk_i) begin
    the_switch_adds_four : assert ((f_shown >= 3'd4) == !nmi_ni);
    the_scc_is_level_two : assert ((f_shown[1:0] == 2'd2) == !scc_irq_ni);
    the_via_alone_is_level_one : assert ((f_shown[1:0] == 2'd1) == (!via1_irq_ni && scc_irq_ni));
    three_and_seven_never_last : assert (f_shown[1:0] != 2'd3);

    the_via_is_withdrawn : cover (!via1_irq_ni && !f_shown[0]);
    the_switch_joins_the_via : cover (f_shown == 3'd5);
  end
`endif

endmodule

`default_nettype wire
