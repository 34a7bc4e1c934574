pkg_check_modules(KW_GSL REQUIRED IMPORTED_TARGET gsl)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(bench_support STATIC ${support_sources})
target_link_libraries(bench_support PUBLIC knotwave_solver_static PkgConfig::KW_GSL)

# Each NAME.c is one program, bench/NAME in the build folder. The target `bench` builds all that bench/run needs.
add_custom_target(bench)
add_dependencies(bench knotwave)
file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(bench_${name} PRIVATE bench_support)
  add_dependencies(bench bench_${name})
endforeach()
