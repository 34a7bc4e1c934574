# Without Check the product still builds, but a test run must not look like a success.
pkg_check_modules(KW_CHECK IMPORTED_TARGET check)
if(NOT KW_CHECK_FOUND)
  add_test(NAME install_check_and_configure_again COMMAND ${CMAKE_COMMAND} -E false)
  return()
endif()

if(KNOTWAVE_SOLVER)
  set(folders *)
  set(library knotwave_solver_static)
  file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
else()
  set(folders lib)
  set(library knotwave_spline_static)
  set(support_sources support/main.c support/random.c)
endif()

add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC ${library} PkgConfig::KW_CHECK)
target_compile_definitions(test_support PUBLIC KW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each FOLDER/test_NAME.c is one Check program, FOLDER_NAME.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folders}/test_*.c)
foreach(source IN LISTS suites)
  string(REGEX REPLACE "/test_(.*)\\.c$" "_\\1" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# A folder with needs of its own says so in its tests.cmake.
file(GLOB extras CONFIGURE_DEPENDS ${folders}/tests.cmake)
foreach(extra IN LISTS extras)
  include(${extra})
endforeach()
