# Sets `variable` to C++ initialisers with each name, and the file that `pattern` makes of it.
function(macirq_embed variable pattern)
  foreach(name IN LISTS ARGN)
    string(REPLACE "*" ${name} file ${pattern})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
    file(READ ${PROJECT_SOURCE_DIR}/${file} text)
    string(APPEND all "\n{\"${name}\", R\"file(${text})file\"},")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

macirq_embed(machines models/machine/stock/*.toml plus se macii iicx se30 iici)
macirq_embed(scenarios tb/scenarios/*.toml
  desktop acquisition midi localtalk playback drift runaway monitors switching hog busy rtl_card)
macirq_embed(files *
  hw/rtl/verilated_model.h
  rtl/irq_encoder.sv
  rtl/irq_wiring_plus.sv
  rtl/nubus_sampler.sv
  rtl/nubus_slave.sv
  rtl/verilator/hooks.h
  rtl/verilator/model.cpp
  rtl/verilator/runtime.cpp
  rtl/verilator/signals.vlt
  rtl/via6522.sv
  rtl/via6522_control.sv
  rtl/via6522_shifter.sv
  rtl/via6522_timer1.sv
  rtl/via6522_timer2.sv
  tb/checks/via6522_vectors.json)
configure_file(settings/builtin.cpp.in builtin.cpp @ONLY)

macirq_layer(tb
  ${CMAKE_CURRENT_BINARY_DIR}/builtin.cpp
  checks/bench.cpp
  checks/bus_checks.cpp
  checks/card_checks.cpp
  checks/check.cpp
  checks/clock_checks.cpp
  checks/cursor_checks.cpp
  checks/encoder_checks.cpp
  checks/interrupt_checks.cpp
  checks/load_checks.cpp
  checks/periodic_source.cpp
  checks/request_lines.cpp
  checks/slot_checks.cpp
  checks/task_checks.cpp
  checks/timer_checks.cpp
  checks/via_checks.cpp
  checks/via_races.cpp
  checks/via_under_test.cpp
  checks/via_vectors.cpp
  checks/video_checks.cpp
  cli/command_line.cpp
  cli/commands.cpp
  cli/outputs.cpp
  experiments/compare.cpp
  experiments/cursor.cpp
  experiments/latency.cpp
  experiments/latency_result.cpp
  experiments/observed_run.cpp
  experiments/result.cpp
  experiments/validate.cpp
  host/files.cpp
  host/kernel_main.cpp
  host/output_file.cpp
  host/process.cpp
  host/workers.cpp
  measure/activity_log.cpp
  measure/cursor_meter.cpp
  measure/latency_meter.cpp
  platform/foreground.cpp
  platform/loads.cpp
  platform/platform.cpp
  platform/programs.cpp
  platform/work.cpp
  programs/disassemble.cpp
  programs/elf.cpp
  programs/image.cpp
  programs/resource_file.cpp
  report/comparison_report.cpp
  report/csv.cpp
  report/figures.cpp
  report/latency_report.cpp
  report/listings.cpp
  report/table.cpp
  report/terminal.cpp
  report/verdicts.cpp
  rtl/compile.cpp
  rtl/verilate.cpp
  rtl/with_rtl.cpp
  settings/card_driver.cpp
  settings/consistency.cpp
  settings/document.cpp
  settings/keys.cpp
  settings/load.cpp
  settings/programs.cpp
  settings/quantities.cpp
  settings/resolver.cpp
  settings/rtl_keys.cpp
  settings/scenario.cpp
  settings/text.cpp
  trace/sample_writer.cpp
  trace/vcd_writer.cpp
  trace/waveform.cpp)
target_link_libraries(macirq_tb
  PUBLIC macirq_hw macirq_sw nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus PkgConfig::Capstone PkgConfig::Elf ${CMAKE_DL_LIBS})
target_compile_definitions(macirq_tb PRIVATE MACIRQ_VERSION="${PROJECT_VERSION}")
add_library(macirq::macirq ALIAS macirq_tb)

add_executable(macirq cli/main.cpp)
target_link_libraries(macirq PRIVATE macirq::macirq)
set_target_properties(macirq PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
