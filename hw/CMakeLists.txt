macirq_layer(hw
  board/board.cpp
  board/expansion.cpp
  board/parts.cpp
  bus/memory.cpp
  bus/router.cpp
  cpu/m68k_initiator.cpp
  cpu/thread_pool.cpp
  io/adb_mouse.cpp
  io/scc.cpp
  io/sound_chip.cpp
  kernel/target.cpp
  nubus/backplane.cpp
  nubus/card.cpp
  nubus/checked_card.cpp
  nubus/nubus.cpp
  rtl/block.cpp
  rtl/card.cpp
  rtl/clocked.cpp
  rtl/encoder.cpp
  rtl/via.cpp
  via/via.cpp
  video/mdc824.cpp
  video/rbv.cpp
  video/toby.cpp)
target_link_libraries(macirq_hw PUBLIC macirq_models PkgConfig::SystemC)
target_compile_definitions(macirq_hw PUBLIC SC_INCLUDE_DYNAMIC_PROCESSES)
