# Finds third-party code. The repository holds none, and nothing is downloaded.

# Eigen answers only to a request for its own major version. The suffix is where the PyPI package
# cmeel-eigen puts it.
find_package(Eigen3 3.4 CONFIG QUIET PATH_SUFFIXES cmeel.prefix/share/eigen3/cmake)
if(NOT Eigen3_FOUND)
  find_package(Eigen3 5 CONFIG QUIET PATH_SUFFIXES cmeel.prefix/share/eigen3/cmake)
endif()
if(NOT Eigen3_FOUND)
  message(FATAL_ERROR
    "mwcore needs Eigen 3.4 or 5. Install it (libeigen3-dev on Debian), or run\n"
    "  pip install \"cmeel-eigen>=3.4.1,<4\"\n"
    "and configure with -DCMAKE_PREFIX_PATH=\"$(python -m cmeel cmake)\"")
endif()
find_package(Threads REQUIRED)

if(MWCORE_BUILD_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 2.12 CONFIG REQUIRED)
endif()

# pip installs these anew for each build, in a folder of another name, which would make every object
# stale. So the build reads a copy, in which only changed files are replaced.
function(mwcore_settle_headers target name)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  list(GET folders 0 folder)
  set(copy ${PROJECT_BINARY_DIR}/headers/${name})
  file(GLOB_RECURSE headers RELATIVE ${folder} ${folder}/${name}/*)
  foreach(header IN LISTS headers)
    configure_file(${folder}/${header} ${copy}/${header} COPYONLY)
  endforeach()
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES ${copy})
endfunction()
if(SKBUILD)
  mwcore_settle_headers(Eigen3::Eigen Eigen)
  mwcore_settle_headers(pybind11::pybind11_headers pybind11)
endif()

if(MWCORE_BUILD_TESTS)
  find_package(doctest REQUIRED)
endif()
