# The wheel: the extension module and the command, both linked with the static libraries. pip runs this file.
cmake_minimum_required(VERSION 3.21)
project(knotwave_python LANGUAGES C)

add_subdirectory(.. knotwave EXCLUDE_FROM_ALL)
include(../cmake/CompileOptions.cmake)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.SABIModule)

file(GLOB sources CONFIGURE_DEPENDS core/*.c)
Python_add_library(_core MODULE USE_SABI 3.11 WITH_SOABI ${sources})
target_link_libraries(_core PRIVATE knotwave::solver_static)
add_dependencies(_core knotwave)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # So that the module cannot clash with another copy of the library in the same process.
  target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
endif()

install(TARGETS _core DESTINATION knotwave)
install(TARGETS knotwave DESTINATION "${SKBUILD_SCRIPTS_DIR}")
