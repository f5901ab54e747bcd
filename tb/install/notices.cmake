# Writes NOTICES from the notices of what is compiled into the program, as they are on this machine.
set(notices "macirq is compiled together with code of other people's. These are their notices.
Where one only names the MIT licence, the text is that given for nlohmann-json3-dev.\n")
function(add_notice title text)
  string(REPEAT "=" 78 rule)
  set(notices "${notices}\n${rule}\n${title}\n${rule}\n\n${text}\n" PARENT_SCOPE)
endfunction()

# Each of these begins with its notice.
foreach(source IN LISTS fst_sources)
  file(READ ${source} text LIMIT 4096)
  string(FIND "${text}" "*/" end)
  if(text MATCHES "^(// [A-Z][^\n]*\n)+")
    string(LENGTH "${CMAKE_MATCH_0}" end)
  endif()
  string(SUBSTRING "${text}" 0 ${end} text)
  string(REGEX REPLACE "(^|\n) ?(/\\*|//|\\*) ?" "\\1" text "${text}")
  cmake_path(GET source FILENAME name)
  add_notice("${name}, of the FST library that comes with Verilator" "${text}")
endforeach()

# Their headers hold code, whether or not a shared library holds more.
set(missing_notices "")
foreach(package libcli11-dev nlohmann-json3-dev libfmt-dev libtomlplusplus-dev libsystemc-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(READ /usr/share/doc/${package}/copyright text)
    add_notice(${package} "${text}")
  else()
    list(APPEND missing_notices ${package})
  endif()
endforeach()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/NOTICES "${notices}")

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/NOTICES TYPE DOC)
if(missing_notices)
  install(CODE "message(WARNING \"Before you pass this on, add to NOTICES those of ${missing_notices}\")")
endif()
