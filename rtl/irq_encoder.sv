// The interrupt encoder of the Macintosh II family. It shows the highest level that is asked for,
// and latches nothing: a request lasts until software clears it at its device.
`default_nettype none

module irq_encoder #(
    parameter int unsigned Via1Level = 1,
    parameter int unsigned Via2Level = 2,
    parameter int unsigned SccLevel  = 4,
    parameter int unsigned NmiLevel  = 7,
    // Registers before the pins. The OS can bear four.
    parameter int unsigned Stages    = 0
) (
    input  wire        clk_i,        // the processor's clock
    input  wire        rst_ni,
    input  wire        via1_irq_ni,
    input  wire        via2_irq_ni,  // or the RBV's
    input  wire        scc_irq_ni,
    input  wire        nmi_ni,       // the programmer's switch
    output logic [2:0] ipl_no
);

  localparam logic [2:0] Via1 = Via1Level[2:0];
  localparam logic [2:0] Via2 = Via2Level[2:0];
  localparam logic [2:0] Scc = SccLevel[2:0];
  localparam logic [2:0] Nmi = NmiLevel[2:0];

  logic [2:0] level;

  always_comb begin
    level = 3'd0;
    if (!via1_irq_ni) level = Via1;
    if (!via2_irq_ni && Via2 > level) level = Via2;
    if (!scc_irq_ni && Scc > level) level = Scc;
    if (!nmi_ni && Nmi > level) level = Nmi;
  end

  // The level is registered whole, so the three lines never pass through a level between.
  if (Stages == 0) begin : gen_direct
    logic unused_reset;
    assign unused_reset = rst_ni;
    assign ipl_no = ~level;
  end else begin : gen_registered
    logic [3*Stages-1:0] levels_q;
    logic [3*Stages+2:0] chain;

    assign chain  = {levels_q, level};
    assign ipl_no = ~chain[3*Stages+:3];

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) levels_q <= '0;
      else levels_q <= chain[3*Stages-1:0];
    end
  end

`ifndef SYNTHESIS
  // The rules speak of the pins alone: of the level shown, and of the requests Stages clocks ago.
  logic [4*Stages+3:0] f_history;
  logic [2:0] f_shown;
  logic f_via1, f_via2, f_scc, f_nmi;

  assign f_history[3:0] = ~{nmi_ni, scc_irq_ni, via2_irq_ni, via1_irq_ni};
  assign {f_nmi, f_scc, f_via2, f_via1} = f_history[4*Stages+:4];
  assign f_shown = ~ipl_no;

  if (Stages > 0) begin : gen_history
    logic [4*Stages-1:0] f_history_q;
    assign f_history[4*Stages+3:4] = f_history_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) f_history_q <= '0;
      else f_history_q <= f_history[4*Stages-1:0];
    end
  end

  always_ff @(posedge clk_i) begin
    no_request_is_hidden :
    assert (!(f_via1 && f_shown < Via1) && !(f_via2 && f_shown < Via2) &&
            !(f_scc && f_shown < Scc) && !(f_nmi && f_shown < Nmi));
    no_level_is_invented :
    assert (f_shown == 3'd0 || (f_via1 && f_shown == Via1) || (f_via2 && f_shown == Via2) ||
            (f_scc && f_shown == Scc) || (f_nmi && f_shown == Nmi));

    all_ask_at_once : cover (f_via1 && f_via2 && f_scc && f_nmi);
    via1_is_shown : cover (f_via1 && f_shown == Via1);
    via1_is_outranked : cover (f_via1 && f_shown > Via1);
  end
`endif

endmodule

`default_nettype wire
