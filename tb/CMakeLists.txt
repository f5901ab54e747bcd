# Sets `variable` to C++ initialisers that hold the named TOML files of `folder`.
function(macirq_embed variable folder)
  foreach(name IN LISTS ARGN)
    set(file ${PROJECT_SOURCE_DIR}/${folder}/${name}.toml)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} text)
    string(APPEND all "\n{\"${name}\", R\"toml(${text})toml\"},")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

macirq_embed(machines models/machine/stock plus se macii iicx se30 iici)
macirq_embed(scenarios tb/scenarios
  desktop acquisition midi localtalk playback drift runaway monitors busy)
configure_file(settings/builtin.cpp.in builtin.cpp @ONLY)

macirq_layer(tb
  ${CMAKE_CURRENT_BINARY_DIR}/builtin.cpp
  experiments/cursor.cpp
  experiments/latency.cpp
  experiments/latency_result.cpp
  experiments/observed_run.cpp
  experiments/result.cpp
  host/kernel_main.cpp
  host/output_file.cpp
  host/workers.cpp
  measure/activity_log.cpp
  measure/cursor_meter.cpp
  measure/latency_meter.cpp
  platform/loads.cpp
  platform/platform.cpp
  report/csv.cpp
  report/figures.cpp
  report/latency_report.cpp
  report/listings.cpp
  report/table.cpp
  report/terminal.cpp
  settings/consistency.cpp
  settings/document.cpp
  settings/keys.cpp
  settings/load.cpp
  settings/quantities.cpp
  settings/resolver.cpp
  settings/scenario.cpp
  settings/text.cpp
  trace/sample_writer.cpp
  trace/vcd_writer.cpp
  trace/waveform.cpp)
target_link_libraries(macirq_tb
  PUBLIC macirq_hw macirq_sw nlohmann_json::nlohmann_json
  PRIVATE tomlplusplus::tomlplusplus)

add_executable(macirq cli/commands.cpp cli/main.cpp cli/outputs.cpp)
target_link_libraries(macirq PRIVATE macirq_tb CLI11::CLI11)
target_compile_definitions(macirq PRIVATE MACIRQ_VERSION="${PROJECT_VERSION}")
set_target_properties(macirq PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
