# These programs run the command itself, as a user's shell would.
add_library(test_shell STATIC ${CMAKE_CURRENT_LIST_DIR}/shell.c)
target_link_libraries(test_shell PUBLIC test_support)
target_compile_definitions(test_shell PRIVATE KW_COMMAND="$<TARGET_FILE:knotwave>")
add_dependencies(test_shell knotwave)

file(GLOB command_suites RELATIVE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/test_*.c)
foreach(source IN LISTS command_suites)
  string(REGEX REPLACE "^test_(.*)\\.c$" "cli_\\1" name ${source})
  target_link_libraries(${name} PRIVATE test_shell)
endforeach()
target_sources(cli_docs PRIVATE ${CMAKE_CURRENT_LIST_DIR}/transcript.c)
