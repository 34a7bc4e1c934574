target_sources(safety_allocation PRIVATE safety/allocator.c)
set_source_files_properties(safety/allocator.c PROPERTIES COMPILE_OPTIONS -fno-builtin)
if(KNOTWAVE_SANITIZE MATCHES "address|thread")
  target_compile_definitions(safety_allocation PRIVATE ALLOCATOR_IS_SANITIZED)
endif()

find_package(Threads REQUIRED)
target_link_libraries(safety_threads PRIVATE Threads::Threads)
