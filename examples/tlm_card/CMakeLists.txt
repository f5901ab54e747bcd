add_executable(tlm_card tlm_card.cpp)
target_link_libraries(tlm_card PRIVATE macirq::macirq)
