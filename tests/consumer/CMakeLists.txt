# A separate project that uses mwcore: the installed library, or with MWCORE_SOURCE a checkout.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX)

if(MWCORE_SOURCE)
  add_subdirectory(${MWCORE_SOURCE} mwcore)
else()
  find_package(mwcore 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE mwcore::mwcore)
