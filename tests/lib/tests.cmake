find_package(Threads REQUIRED)
target_link_libraries(lib_threads PRIVATE Threads::Threads)

target_sources(lib_allocation PRIVATE safety/allocator.c)
target_compile_options(lib_allocation PRIVATE -fno-builtin)
if(KNOTWAVE_SANITIZE MATCHES "address|thread")
  target_compile_definitions(lib_allocation PRIVATE ALLOCATOR_IS_SANITIZED)
endif()
