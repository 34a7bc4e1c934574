cmake_minimum_required(VERSION 3.21)
project(knotwave VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "B-splines, and a Galerkin solver for eigenproblems and boundary-value problems")

option(KNOTWAVE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(KNOTWAVE_WERROR "Treat warnings as errors" OFF)
set(KNOTWAVE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/CompileOptions.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(lib)
add_subdirectory(solver)

if(KNOTWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
