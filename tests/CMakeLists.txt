include(GoogleTest)

set(MACIRQ_TEST_CACHE ${PROJECT_BINARY_DIR}/rtl-cache CACHE PATH "Where the tests keep compiled RTL")

add_executable(macirq_tests)
target_link_libraries(macirq_tests PRIVATE macirq_tb GTest::gmock rapidcheck PNG::PNG ZLIB::ZLIB)
add_dependencies(macirq_tests macirq tlm_card)
foreach(folder support models m68k hw sw processes rules annotations programs tb inputs outputs rtl checks project)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${folder}_tests OBJECT ${sources})
  target_link_libraries(${folder}_tests PRIVATE macirq_tb GTest::gmock rapidcheck)
  # The simulation is in the optimised libraries, and the tests compile twice as fast this way.
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_compile_definitions(${folder}_tests PRIVATE
    MACIRQ_PROGRAM="${PROJECT_BINARY_DIR}/macirq" MACIRQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    MACIRQ_BUILD_DIR="${PROJECT_BINARY_DIR}" MACIRQ_TEST_CACHE="${MACIRQ_TEST_CACHE}")
  target_link_libraries(macirq_tests PRIVATE ${folder}_tests)
endforeach()

# Suites named ...Vectors read outside test vectors, and skip themselves when those are absent.
gtest_discover_tests(macirq_tests TEST_FILTER "-*Vectors.*:Package.*" NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600)
gtest_discover_tests(macirq_tests TEST_FILTER "*Vectors.*" NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600 LABELS vectors)
# These run the compiler for minutes, so they begin first. A sanitized build is not for installing.
if(NOT MACIRQ_SANITIZE)
  gtest_discover_tests(macirq_tests TEST_FILTER "Package.*" PROPERTIES TIMEOUT 1500 COST 1000)
endif()

# The loaders are compiled again, so that every build fuzzes them under the sanitizers.
add_executable(macirq_fuzz_loaders fuzz/loaders.cpp
  ../tb/programs/elf.cpp ../tb/programs/image.cpp ../tb/programs/resource_file.cpp)
target_include_directories(macirq_fuzz_loaders PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(macirq_fuzz_loaders PRIVATE ${sanitizers} -O0 -g1 -D_GLIBCXX_ASSERTIONS)
target_link_options(macirq_fuzz_loaders PRIVATE ${sanitizers})
target_link_libraries(macirq_fuzz_loaders PRIVATE fmt::fmt PkgConfig::Elf)
add_test(NAME Fuzz.Loaders COMMAND macirq_fuzz_loaders)
set_tests_properties(Fuzz.Loaders PROPERTIES TIMEOUT 300)

add_executable(macirq_bench bench/main.cpp bench/speed.cpp bench/scaling.cpp)
add_dependencies(macirq_bench macirq)
target_link_libraries(macirq_bench PRIVATE macirq_tb benchmark::benchmark)
target_compile_definitions(macirq_bench PRIVATE
  MACIRQ_PROGRAM="${PROJECT_BINARY_DIR}/macirq" MACIRQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
pkg_check_modules(Unicorn QUIET IMPORTED_TARGET unicorn)
if(Unicorn_FOUND)
  target_sources(macirq_bench PRIVATE bench/core.cpp)
  target_link_libraries(macirq_bench PRIVATE PkgConfig::Unicorn)
endif()
