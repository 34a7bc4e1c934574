add_test(NAME scripts_install COMMAND ${CMAKE_CURRENT_LIST_DIR}/test_install.sh)
