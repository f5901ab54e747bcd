# Debian has no FST library but as sources among Verilator's files. This sets fst_format to our side
# of whichever is there, and fst_sources, fst_includes and fst_libraries to theirs.
find_path(MACIRQ_FST_DIR NAMES fstapi.c fstcpp_writer.cpp NO_DEFAULT_PATH HINTS ENV VERILATOR_ROOT
  PATH_SUFFIXES include/gtkwave include/fstcpp)
find_path(MACIRQ_FST_DIR NAMES fstapi.c fstcpp_writer.cpp
  PATHS /usr/share/verilator /usr/local/share/verilator PATH_SUFFIXES include/gtkwave include/fstcpp)
pkg_check_modules(Lz4 QUIET liblz4)

if(EXISTS ${MACIRQ_FST_DIR}/fstapi.c)
  set(fst_format trace/fstapi_format.cpp)
  set(fst_sources ${MACIRQ_FST_DIR}/fstapi.c ${MACIRQ_FST_DIR}/fastlz.c ${MACIRQ_FST_DIR}/lz4.c)
  set(fst_includes ${MACIRQ_FST_DIR})
  set_source_files_properties(${fst_sources} PROPERTIES
    COMPILE_OPTIONS "-w;-include;${MACIRQ_FST_DIR}/fst_config.h"
    COMPILE_DEFINITIONS "FST_CONFIG_INCLUDE=\"fst_config.h\";compress2=macirq_compress_quickly")
elseif(EXISTS ${MACIRQ_FST_DIR}/fstcpp_writer.cpp AND Lz4_FOUND)
  set(fst_format trace/fstcpp_format.cpp)
  file(GLOB fst_sources ${MACIRQ_FST_DIR}/*.cpp)
  set(fst_includes ${MACIRQ_FST_DIR}/.. ${Lz4_INCLUDE_DIRS})
  set(fst_libraries ${Lz4_LINK_LIBRARIES})
  set_source_files_properties(${fst_sources} PROPERTIES COMPILE_OPTIONS -w)
else()
  set(fst_format trace/no_fst_format.cpp)
  message(STATUS "No FST: it needs Verilator, and from Verilator 5.048 also liblz4-dev")
endif()
set_source_files_properties(${fst_format} ${fst_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set(fst_sources ${fst_sources} PARENT_SCOPE)  # for the notices
