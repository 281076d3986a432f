cmake_minimum_required(VERSION 3.18...3.31)
file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
# Visual Studio's own compiler lacks the vector extensions, but it can drive Clang.
if(CMAKE_GENERATOR MATCHES "^Visual Studio" AND NOT CMAKE_GENERATOR_TOOLSET AND NOT PROJECT_NAME)
  set(CMAKE_GENERATOR_TOOLSET ClangCL)
endif()
project(mwcore VERSION ${version} LANGUAGES CXX)

option(MWCORE_BUILD_PYTHON "Build the Python extension instead of installing the library" OFF)
option(MWCORE_BUILD_TESTS "Build the C++ unit tests, which need doctest" OFF)
option(MWCORE_WERROR "Turn the compiler's warnings on, as errors" OFF)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "mwcore needs GCC or Clang: its kernels use their vector extensions. "
    "On Windows, use MinGW-w64, or Visual Studio's \"C++ Clang tools\"")
endif()

include(GNUInstallDirs)
include(extern/dependencies.cmake)

include(cpp/compiler.cmake)

add_subdirectory(cpp)

if(MWCORE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()

if(MWCORE_BUILD_PYTHON)
  add_subdirectory(cpp/bindings)
else()
  include(CMakePackageConfigHelpers)
  set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mwcore)
  set(eigen_series ${Eigen3_VERSION_MAJOR}.${Eigen3_VERSION_MINOR})  # a caller needs the same
  configure_package_config_file(extern/mwcoreConfig.cmake.in mwcoreConfig.cmake
    INSTALL_DESTINATION ${config_dir})
  write_basic_package_version_file(mwcoreConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(TARGETS mwcore EXPORT mwcoreTargets)
  install(EXPORT mwcoreTargets NAMESPACE mwcore:: DESTINATION ${config_dir})
  install(DIRECTORY cpp/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(FILES ${PROJECT_BINARY_DIR}/mwcoreConfig.cmake
    ${PROJECT_BINARY_DIR}/mwcoreConfigVersion.cmake DESTINATION ${config_dir})
endif()
