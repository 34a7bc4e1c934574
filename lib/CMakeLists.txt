file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(knotwave_spline_static STATIC ${sources})
target_include_directories(knotwave_spline_static PUBLIC include ${PROJECT_SOURCE_DIR})
target_link_libraries(knotwave_spline_static PUBLIC PkgConfig::KW_LAPACKE m)
