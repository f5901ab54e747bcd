macirq_layer(models
  chips/via6522.cpp
  chips/video_fetches.cpp
  core/event_stream.cpp
  core/units.cpp
  cpu/control_flow.cpp
  cpu/costs.cpp
  cpu/processor.cpp
  cpu/routines.cpp
  machine/model.cpp
  machine/screen.cpp)
target_link_libraries(macirq_models PUBLIC fmt::fmt)
