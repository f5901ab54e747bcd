include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/macirq)
install(TARGETS macirq)
install(TARGETS macirq_api macirq_devices macirq_tb macirq_sw macirq_hw macirq_models EXPORT targets)
install(FILES ../api/macirq.h TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/hw/devices/api/macirq TYPE INCLUDE)
install(EXPORT targets NAMESPACE macirq:: FILE macirq-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(macirq-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES macirq-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/macirq-config-version.cmake
  DESTINATION ${package_folder})

install(FILES macirq.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME macirq
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/rtl ${PROJECT_SOURCE_DIR}/examples
  DESTINATION ${CMAKE_INSTALL_DATADIR}/macirq
  PATTERN verilator EXCLUDE PATTERN build EXCLUDE PATTERN *.elf EXCLUDE PATTERN *.bin EXCLUDE
  PATTERN *.rom EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
include(notices.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The macirq project")
set(CPACK_PACKAGE_DESCRIPTION
  "It measures interrupt latency and the cursor's cost, validates hardware changes
against the OS's behaviour, and writes waveforms.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program's own libraries are found by dpkg-shlibdeps; these are for the CMake package.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "pkg-config, libsystemc-dev, libfmt-dev, libtomlplusplus-dev, \
libcapstone-dev, libelf-dev, libpng-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "verilator (>= 5), g++, gtkwave")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gcc-m68k-linux-gnu, parallel")
include(CPack)
