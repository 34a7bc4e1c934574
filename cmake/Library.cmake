# GCC exports a function with target_clones whatever its visibility, so the linker gets a list of the API.
function(knotwave_export_only_api target folder)
  file(GLOB headers ${folder}/knotwave/*.h)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
  foreach(header IN LISTS headers)
    file(READ ${header} text)
    string(REGEX MATCHALL "\nKW_API[^(]*" declarations "${text}")
    list(TRANSFORM declarations REPLACE ".*[ *\n]" "")
    list(APPEND names ${declarations})
  endforeach()
  set(script ${CMAKE_CURRENT_BINARY_DIR}/exports.map)
  file(CONFIGURE OUTPUT ${script} CONTENT "{ global: @names@; local: *; };\n" @ONLY)
  target_link_options(${target} PRIVATE LINKER:--version-script=${script} LINKER:--as-needed)
  set_property(TARGET ${target} PROPERTY LINK_DEPENDS ${script})
endfunction()

# Compiles SOURCES once, into a shared and a static library:
#   knotwave::<name>          exports the public API and nothing else
#   knotwave::<name>_static   also serves the command and the tests, which use the inner headers
# USES names the Knotwave library below this one. DEPENDS are other targets, and LINK_FLAGS stand in for them
# once the static library is installed, so that a program which uses the shared one need not find them.
function(knotwave_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "USES" "SOURCES;DEPENDS;LINK_FLAGS")
  set(target knotwave_${name})
  set(headers ${CMAKE_CURRENT_SOURCE_DIR}/include)

  add_library(${target}_objects OBJECT ${arg_SOURCES})
  target_include_directories(${target}_objects PRIVATE ${headers} ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target}_objects PRIVATE ${arg_DEPENDS})

  add_library(${target}_static STATIC $<TARGET_OBJECTS:${target}_objects>)
  target_include_directories(${target}_static INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  add_library(${target} SHARED $<TARGET_OBJECTS:${target}_objects>)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

  if(arg_USES)
    target_link_libraries(${target}_objects PRIVATE knotwave_${arg_USES}_static)
    target_link_libraries(${target}_static PUBLIC knotwave_${arg_USES}_static)
    # The inner functions of the library below are hidden, so this one carries its own hidden copy of them.
    target_link_libraries(${target} PRIVATE knotwave_${arg_USES}_static INTERFACE knotwave_${arg_USES})
  endif()
  target_link_libraries(${target} PRIVATE ${arg_DEPENDS})
  target_link_libraries(${target}_static INTERFACE "$<BUILD_INTERFACE:${arg_DEPENDS}>"
                                                   "$<INSTALL_INTERFACE:${arg_LINK_FLAGS}>")
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    knotwave_export_only_api(${target} ${headers})
  endif()

  foreach(variant IN ITEMS ${name} ${name}_static)
    target_include_directories(knotwave_${variant} INTERFACE $<BUILD_INTERFACE:${headers}>
                                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    set_target_properties(knotwave_${variant} PROPERTIES OUTPUT_NAME knotwave-${name} EXPORT_NAME ${variant})
    add_library(knotwave::${variant} ALIAS knotwave_${variant})
  endforeach()
  set_target_properties(${target} PROPERTIES KNOTWAVE_USES "${arg_USES}" KNOTWAVE_LINK_FLAGS "${arg_LINK_FLAGS}")
endfunction()
