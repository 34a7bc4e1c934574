# An outside project, which .ci/check-install builds: through find_package, or with -DKNOTWAVE_URL=... through
# FetchContent.
cmake_minimum_required(VERSION 3.21)
project(outside LANGUAGES C CXX)

if(KNOTWAVE_URL)
  include(FetchContent)
  FetchContent_Declare(knotwave GIT_REPOSITORY ${KNOTWAVE_URL} GIT_TAG ${KNOTWAVE_TAG})
  FetchContent_MakeAvailable(knotwave)
else()
  find_package(knotwave 0.1 REQUIRED COMPONENTS spline solver)
endif()

enable_testing()
function(add_program name source library)
  add_executable(${name} ${source})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Werror)
  target_link_libraries(${name} PRIVATE ${library})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_program(spline_shared spline.c knotwave::spline)
add_program(spline_static spline.c knotwave::spline_static)
add_program(solver_shared solver.cpp knotwave::solver)
add_program(solver_static solver.cpp knotwave::solver_static)
