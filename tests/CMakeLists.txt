include(GoogleTest)

set(test_libraries macirq_tb macirq::devices GTest::gmock rapidcheck PNG::PNG ZLIB::ZLIB)
foreach(folder support models m68k hw devices sw processes rules annotations programs tb inputs outputs
    rtl checks mutation worst released project)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${folder}_tests OBJECT ${sources})
  target_link_libraries(${folder}_tests PRIVATE ${test_libraries})
  # The simulation is in the optimised libraries, and the tests compile twice as fast this way.
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_compile_definitions(${folder}_tests PRIVATE
    MACIRQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MACIRQ_BUILD_DIR="${PROJECT_BINARY_DIR}")
  list(APPEND test_objects $<TARGET_OBJECTS:${folder}_tests>)
endforeach()

add_executable(macirq_tests build_under_test.cpp ${test_objects})
target_link_libraries(macirq_tests PRIVATE ${test_libraries})
target_compile_definitions(macirq_tests PRIVATE MACIRQ_PROGRAM="$<TARGET_FILE:macirq>")
add_dependencies(macirq_tests macirq tlm_card released_tlm_card)

add_executable(released_tlm_card released/files/tlm_card.cpp)
target_link_libraries(released_tlm_card PRIVATE macirq::macirq)

# The twins come first, so that the linker takes their copies of inline functions.
if(MACIRQ_TESTS)
  foreach(layer models hw sw tb)
    list(APPEND twins $<TARGET_OBJECTS:macirq_${layer}_sanitized>)
  endforeach()
  add_executable(macirq_sanitized EXCLUDE_FROM_ALL ../tb/cli/main.cpp)
  add_executable(macirq_tests_sanitized EXCLUDE_FROM_ALL build_under_test.cpp)
  target_link_libraries(macirq_sanitized PRIVATE ${twins} macirq::macirq)
  target_link_libraries(macirq_tests_sanitized PRIVATE ${twins} ${test_objects} ${test_libraries})
  foreach(program macirq macirq_tests)
    target_compile_options(${program}_sanitized PRIVATE ${sanitizers})
    target_link_options(${program}_sanitized PRIVATE ${sanitizers})
    set_target_properties(${program}_sanitized PROPERTIES OUTPUT_NAME ${program}
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/sanitized EXPORT_COMPILE_COMMANDS OFF)
  endforeach()
  target_compile_definitions(macirq_tests_sanitized PRIVATE
    MACIRQ_PROGRAM="$<TARGET_FILE:macirq_sanitized>")
  add_dependencies(macirq_sanitized macirq_models_sanitized macirq_hw_sanitized macirq_sw_sanitized
    macirq_tb_sanitized)
  add_dependencies(macirq_tests_sanitized macirq_sanitized macirq_tests)
endif()

# Suites named ...Vectors read outside test vectors, and skip themselves when those are absent.
gtest_discover_tests(macirq_tests TEST_FILTER "-*Vectors.*" NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600)
gtest_discover_tests(macirq_tests TEST_FILTER "*Vectors.*" NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600 LABELS vectors)

# The readers are compiled again, so that the plain test run fuzzes them under the sanitizers.
function(macirq_fuzz name)
  string(TOLOWER macirq_fuzz_${name} program)
  add_executable(${program} ${ARGN})
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${program} PRIVATE ${sanitizers} -O0 -g1 -D_GLIBCXX_ASSERTIONS)
  target_link_options(${program} PRIVATE ${sanitizers})
  target_link_libraries(${program} PRIVATE fmt::fmt PkgConfig::Elf)
  add_test(NAME Fuzz.${name} COMMAND ${program})
  set_tests_properties(Fuzz.${name} PROPERTIES TIMEOUT 300)
endfunction()
macirq_fuzz(Loaders fuzz/loaders.cpp
  ../tb/programs/archives.cpp ../tb/programs/binhex.cpp ../tb/programs/elf.cpp
  ../tb/programs/image.cpp ../tb/programs/resource_file.cpp)
macirq_fuzz(Roms fuzz/roms.cpp
  ../models/chips/declaration_rom.cpp ../tb/checks/rom_inspection.cpp ../tb/programs/rom_file.cpp)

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
