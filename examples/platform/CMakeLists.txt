cmake_minimum_required(VERSION 3.25)
project(platform CXX)

if(NOT TARGET macirq::devices)  # as it is after FetchContent
  find_package(macirq REQUIRED)
endif()
add_executable(platform main.cpp)
target_link_libraries(platform PRIVATE macirq::devices)
