cmake_minimum_required(VERSION 3.25)
project(tlm_card CXX)

if(NOT TARGET macirq::macirq)  # as it is after FetchContent
  find_package(macirq REQUIRED)
endif()
add_executable(tlm_card tlm_card.cpp)
target_link_libraries(tlm_card PRIVATE macirq::macirq)
