find_package(doctest CONFIG REQUIRED)

add_executable(mwcore_tests main.cpp test_internals.cpp test_solve.cpp)
mwcore_set_flags(mwcore_tests)
target_link_libraries(mwcore_tests PRIVATE mwcore::mwcore doctest::doctest)
add_test(NAME mwcore_tests COMMAND mwcore_tests)
