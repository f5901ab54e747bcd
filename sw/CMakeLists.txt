macirq_layer(sw
  abi/toolbox.cpp
  cursor/cursor.cpp
  cursor/painter.cpp
  drivers/adb_mouse.cpp
  drivers/clocks.cpp
  drivers/general_card.cpp
  drivers/toby.cpp
  kernel/addressing.cpp
  kernel/interrupts.cpp
  kernel/os.cpp
  kernel/queues.cpp
  kernel/trap_dispatcher.cpp
  managers/deferred_tasks.cpp
  managers/slot_interrupts.cpp
  managers/vertical_retrace.cpp
  start_up.cpp)
target_link_libraries(macirq_sw PUBLIC macirq_models)
