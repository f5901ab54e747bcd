include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp models/*.cpp hw/*.cpp sw/*.cpp tb/*.cpp)
add_executable(macirq_tests ${sources})
target_link_libraries(macirq_tests PRIVATE macirq_tb GTest::gmock rapidcheck)
# The simulation is in the optimised libraries, and the tests compile twice as fast this way.
target_compile_options(macirq_tests PRIVATE -O0)
add_dependencies(macirq_tests macirq)
set_source_files_properties(${sources} PROPERTIES COMPILE_DEFINITIONS
  "MACIRQ_PROGRAM=\"$<TARGET_FILE:macirq>\";MACIRQ_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")

# Suites named ...Vectors read outside test vectors, and skip themselves when those are absent.
gtest_discover_tests(macirq_tests TEST_FILTER "-*Vectors.*" NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
gtest_discover_tests(macirq_tests TEST_FILTER "*Vectors.*" NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 300 LABELS vectors)

add_executable(macirq_bench bench/speed.cpp)
target_link_libraries(macirq_bench PRIVATE macirq_tb benchmark::benchmark)
