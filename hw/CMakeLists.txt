macirq_layer(hw
  board/board.cpp
  board/expansion.cpp
  board/parts.cpp
  bus/memory.cpp
  bus/router.cpp
  cpu/m68k_cycles.cpp
  cpu/m68k_initiator.cpp
  cpu/thread_pool.cpp
  devices/bridge.cpp
  devices/devices.cpp
  io/adb.cpp
  io/plus_keyboard.cpp
  io/scc.cpp
  io/sound_chip.cpp
  kernel/target.cpp
  nubus/backplane.cpp
  nubus/board_master.cpp
  nubus/board_slave.cpp
  nubus/card.cpp
  nubus/checked_card.cpp
  nubus/general_card.cpp
  nubus/lines.cpp
  nubus/master.cpp
  nubus/nubus.cpp
  nubus/protocol.cpp
  nubus/responder.cpp
  rtl/block.cpp
  rtl/card.cpp
  rtl/clocked.cpp
  rtl/encoder.cpp
  rtl/further_clocks.cpp
  rtl/rbv.cpp
  rtl/via.cpp
  via/via.cpp
  video/mdc824.cpp
  video/rbv.cpp
  video/toby.cpp)
target_link_libraries(macirq_hw PUBLIC macirq_models PkgConfig::SystemC)
target_compile_definitions(macirq_hw PUBLIC SC_INCLUDE_DYNAMIC_PROCESSES)

# What another platform links to. It sees one header.
add_library(macirq_devices INTERFACE)
add_library(macirq::devices ALIAS macirq_devices)
set_target_properties(macirq_devices PROPERTIES EXPORT_NAME devices)
target_include_directories(macirq_devices INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/devices/api> $<INSTALL_INTERFACE:include>)
target_compile_features(macirq_devices INTERFACE cxx_std_17)
target_link_libraries(macirq_devices INTERFACE $<LINK_ONLY:macirq_hw> PkgConfig::SystemC)
