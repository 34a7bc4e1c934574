# Built with the tests, or on their own against an installed Knotwave: cmake -S examples -B build-examples
cmake_minimum_required(VERSION 3.21)
project(knotwave_examples LANGUAGES C)
if(PROJECT_IS_TOP_LEVEL)
  find_package(knotwave 0.1 REQUIRED)
endif()

# `output` is a regular expression for what the example must print.
function(add_example name library output)
  if(TARGET ${library})
    add_executable(example_${name} ${name}.c)
    target_link_libraries(example_${name} PRIVATE ${library} m)
    add_test(NAME example_${name} COMMAND example_${name})
    set_tests_properties(example_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${output}"
                                                    FAIL_REGULAR_EXPRESSION "Sanitizer|runtime error")
  endif()
endfunction()

add_example(basis_values knotwave::spline "= 0.083333, slope -0.333333, square integral 0.466667")
add_example(smooth_data knotwave::spline "0.50, integral: 2.000")
add_example(callback_potential knotwave::solver "E0 = 4.8750000.E1 = 13.8750000.E2 = 21.8750000")
add_example(solve_problem knotwave::solver "E0 = -0.1250000000, u.2. = 0.30037231")
add_example(sweep_barrier knotwave::solver "4 0.46242796") # by a sinc grid of spacing 0.05
