file(GLOB sources CONFIGURE_DEPENDS *.c)
knotwave_add_library(spline SOURCES ${sources} DEPENDS PkgConfig::KW_LAPACKE m LINK_FLAGS ${KW_LAPACKE_LDFLAGS} -lm)
