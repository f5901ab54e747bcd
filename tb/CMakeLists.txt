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
  rtl/nubus_dma_sampler.sv rtl/nubus_master.sv
  rtl/nubus_sampler.sv
  rtl/nubus_slave.sv
  rtl/rbv.sv
  rtl/verilator/headers.h
  rtl/verilator/hooks.h
  rtl/verilator/model.cpp
  rtl/verilator/runtime.cpp
  rtl/verilator/signals.vlt
  rtl/via6522.sv
  rtl/via6522_control.sv
  rtl/via6522_shifter.sv
  rtl/via6522_timer1.sv
  rtl/via6522_timer2.sv
  tb/checks/via/vectors.json
  tb/html/style.css)
configure_file(settings/builtin.cpp.in builtin.cpp @ONLY)
include(trace/fst.cmake)

macirq_layer(tb
  ${CMAKE_CURRENT_BINARY_DIR}/builtin.cpp ${fst_format}
  bound/arrivals.cpp
  bound/bounds.cpp
  bound/busy_window.cpp
  bound/calibration.cpp
  bound/cost_meter.cpp
  bound/dma.cpp
  bound/waits.cpp
  bound/workload.cpp
  checks/bench.cpp
  checks/bus_checks.cpp
  checks/card_checks.cpp
  checks/check.cpp
  checks/clock_checks.cpp
  checks/cursor_checks.cpp
  checks/driver_checks.cpp
  checks/encoder_checks.cpp
  checks/input_checks.cpp
  checks/interrupt_checks.cpp
  checks/load_checks.cpp
  checks/master_checks.cpp
  checks/periodic_source.cpp
  checks/rbv_checks.cpp
  checks/request_lines.cpp
  checks/rom_inspection.cpp
  checks/selection.cpp
  checks/slot_checks.cpp
  checks/task_checks.cpp
  checks/timer_checks.cpp
  checks/via/flags.cpp
  checks/via/jig.cpp
  checks/via/races.cpp
  checks/via/registers.cpp
  checks/via/shifting.cpp
  checks/via/timers.cpp
  checks/via/traced_via.cpp
  checks/via/vectors.cpp
  checks/via_checks.cpp
  checks/video_checks.cpp
  cli/command_line.cpp
  cli/commands.cpp
  cli/outputs.cpp
  debug/debugger.cpp
  debug/gdb_link.cpp
  debug/gdb_session.cpp
  debug/monitor.cpp
  experiments/budgets.cpp
  experiments/compare.cpp
  experiments/cursor.cpp
  experiments/exact_figures.cpp
  experiments/indexed_run.cpp
  experiments/largest.cpp
  experiments/latency.cpp
  experiments/latency_result.cpp
  experiments/result.cpp
  experiments/sampled_figures.cpp
  experiments/sampling.cpp
  experiments/sweep.cpp
  experiments/validate.cpp
  experiments/warnings.cpp
  experiments/worst.cpp
  host/files.cpp
  host/interruption.cpp
  host/kernel_main.cpp
  host/output_file.cpp
  host/process.cpp
  host/progress.cpp
  host/workers.cpp
  html/chart.cpp
  html/cursor_page.cpp
  html/latency_page.cpp
  html/page.cpp
  html/story_chart.cpp
  html/sweep_page.cpp
  html/verdict_pages.cpp
  html/worst_page.cpp
  measure/activity_log.cpp
  measure/cursor_meter.cpp
  measure/explainer.cpp
  measure/latency_meter.cpp
  measure/vbl_calendar.cpp
  platform/foreground.cpp
  platform/loads.cpp
  platform/platform.cpp
  platform/programs.cpp
  platform/work.cpp
  programs/archives.cpp
  programs/binhex.cpp
  programs/disassemble.cpp
  programs/elf.cpp
  programs/image.cpp
  programs/resource_file.cpp
  programs/rom_file.cpp
  report/comparison_report.cpp
  report/csv.cpp
  report/figures.cpp
  report/latency_report.cpp
  report/listings.cpp
  report/rom_report.cpp
  report/sweep_report.cpp
  report/table.cpp
  report/terminal.cpp
  report/verdicts.cpp
  report/worst_report.cpp
  results/json.cpp
  results/result_file.cpp
  rtl/block_kind.cpp
  rtl/cache.cpp
  rtl/compile.cpp
  rtl/design_files.cpp
  rtl/expression.cpp
  rtl/guess.cpp
  rtl/lint.cpp
  rtl/outline.cpp
  rtl/port_map.cpp
  rtl/ports_advice.cpp
  rtl/rehearsal.cpp
  rtl/sources.cpp
  rtl/stage.cpp
  rtl/verilate.cpp
  rtl/vhdl.cpp
  rtl/with_rtl.cpp
  rtl/wrapper.cpp
  runs/observed_run.cpp
  runs/survey.cpp
  search/climb.cpp
  search/findings.cpp
  search/finishing.cpp
  search/freedom.cpp
  search/scenes.cpp
  search/search.cpp
  search/trial.cpp
  settings/capture.cpp
  settings/capture_rows.cpp
  settings/capture_table.cpp
  settings/capture_values.cpp
  settings/card_driver.cpp
  settings/consistency.cpp
  settings/document.cpp
  settings/encoding.cpp
  settings/keys.cpp
  settings/load.cpp
  settings/own_screen.cpp
  settings/programs.cpp
  settings/ram_banks.cpp
  settings/resolver.cpp
  settings/rtl_keys.cpp
  settings/scenario.cpp
  settings/scenario_text.cpp
  settings/seating.cpp
  settings/sources.cpp
  settings/timing_keys.cpp
  settings/toml_slips.cpp
  settings/variation.cpp
  text/quantities.cpp
  text/text.cpp
  trace/dump.cpp
  trace/hardware_signals.cpp
  trace/sample_writer.cpp
  trace/save_file.cpp
  trace/screenshot.cpp
  trace/signal_filter.cpp
  trace/software_signals.cpp
  trace/timeline.cpp
  trace/vcd_format.cpp
  trace/waveform.cpp)
target_link_libraries(macirq_tb
  PUBLIC macirq_hw macirq_sw $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
  PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> tomlplusplus::tomlplusplus PkgConfig::Capstone
          PkgConfig::Elf PNG::PNG ZLIB::ZLIB ${fst_libraries} ${CMAKE_DL_LIBS})
target_compile_definitions(macirq_tb PRIVATE MACIRQ_VERSION="${PROJECT_VERSION}")
target_sources(macirq_tb PRIVATE ${fst_sources})  # and not in its sanitized twin
target_include_directories(macirq_tb SYSTEM PRIVATE ${fst_includes})

# What a user's program links to. It sees one header.
add_library(macirq_api INTERFACE)
add_library(macirq::macirq ALIAS macirq_api)
set_target_properties(macirq_api PROPERTIES EXPORT_NAME macirq)
target_include_directories(macirq_api INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api> $<INSTALL_INTERFACE:include>)
target_compile_features(macirq_api INTERFACE cxx_std_17)
target_compile_definitions(macirq_api INTERFACE SC_INCLUDE_DYNAMIC_PROCESSES)
target_link_libraries(macirq_api INTERFACE $<LINK_ONLY:macirq_tb> PkgConfig::SystemC)

add_executable(macirq cli/main.cpp)
target_link_libraries(macirq PRIVATE macirq::macirq)
set_target_properties(macirq PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
