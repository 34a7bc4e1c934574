# Built with the tests, or on their own against an installed Knotwave: cmake -S examples -B build-examples
cmake_minimum_required(VERSION 3.21)
project(knotwave_examples LANGUAGES C)
if(PROJECT_IS_TOP_LEVEL)
  find_package(knotwave 0.1 REQUIRED)
endif()

function(add_example name library)
  if(TARGET ${library})
    add_executable(example_${name} ${name}.c)
    target_link_libraries(example_${name} PRIVATE ${library} m)
  endif()
endfunction()

add_example(basis_values knotwave::spline)
add_example(smooth_data knotwave::spline)
add_example(callback_potential knotwave::solver)
add_example(solve_problem knotwave::solver)
add_example(sweep_barrier knotwave::solver)
