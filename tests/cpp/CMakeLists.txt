find_package(doctest CONFIG REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS test_*.cpp)
add_executable(mwcore_tests main.cpp ${test_sources})
mwcore_set_flags(mwcore_tests)
target_link_libraries(mwcore_tests PRIVATE mwcore::mwcore doctest::doctest)
add_test(NAME mwcore_tests COMMAND mwcore_tests)
