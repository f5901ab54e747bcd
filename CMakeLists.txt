cmake_minimum_required(VERSION 3.25)
project(macirq VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Co-simulation of the 68k Macintosh's interrupt hardware and its OS")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Debian builds SystemC as C++17, and it links only with code of the same standard.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -fno-plt -DNDEBUG")
# Most of a file's time goes on the libraries' headers, in the compiler and in clang-tidy alike, so
# files are compiled in batches. Names in unnamed namespaces must therefore differ within a layer.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 18)
add_compile_options(-Wall -Wextra -Wconversion)

find_package(PkgConfig REQUIRED)
pkg_check_modules(SystemC REQUIRED IMPORTED_TARGET GLOBAL systemc)
pkg_check_modules(Capstone REQUIRED IMPORTED_TARGET capstone)
pkg_check_modules(Elf REQUIRED IMPORTED_TARGET libelf)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

# One library for each layer. Headers are included by their path from the top.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
function(macirq_layer name)
  add_library(macirq_${name} STATIC ${ARGN})
  target_include_directories(macirq_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  if(MACIRQ_TESTS)  # its twin under the sanitizers, which the same test objects are linked to
    set(twin macirq_${name}_sanitized)
    add_library(${twin} OBJECT EXCLUDE_FROM_ALL ${ARGN})
    target_include_directories(${twin} PRIVATE $<TARGET_PROPERTY:macirq_${name},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${twin} PRIVATE $<TARGET_PROPERTY:macirq_${name},COMPILE_DEFINITIONS>)
    # The checks of each use of a pointer would double the time, and ASan finds most of their faults.
    target_compile_options(${twin} PRIVATE ${sanitizers} -O1 -w -UNDEBUG -D_GLIBCXX_ASSERTIONS
      -fno-sanitize=null,alignment,vptr,object-size,pointer-overflow)
    set_target_properties(${twin} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endfunction()

add_subdirectory(models)
add_subdirectory(hw)
add_subdirectory(sw)
add_subdirectory(tb)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(tb/install)
endif()

# The simulation's time is spread over many small functions. Each of these layers is one batch, so
# that they can be inlined, and GCC is told not to stop at its usual limit.
foreach(layer models hw sw)
  set_target_properties(macirq_${layer} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(macirq_${layer} PRIVATE $<$<CONFIG:Release>:-O3>
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:--param=inline-unit-growth=150>)
endforeach()

# The tests are built if their libraries are there; MACIRQ_TESTS=ON insists, and OFF declines.
if(MACIRQ_TESTS OR (PROJECT_IS_TOP_LEVEL AND NOT DEFINED MACIRQ_TESTS))
  if(MACIRQ_TESTS)
    set(how REQUIRED)
  else()
    set(how QUIET)
  endif()
  find_package(GTest CONFIG ${how})
  find_package(rapidcheck ${how})
  find_package(benchmark ${how})
  if(TARGET GTest::gmock AND rapidcheck_FOUND AND benchmark_FOUND)
    enable_testing()
    add_subdirectory(examples/platform)
    add_subdirectory(examples/tlm_card)
    add_subdirectory(tests)
  else()
    message(STATUS "No tests: they need GoogleTest, GoogleMock, RapidCheck and Google Benchmark")
  endif()
endif()
