file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "kernels/table\\.cpp$")

add_library(mwcore ${sources})
add_library(mwcore::mwcore ALIAS mwcore)
mwcore_set_flags(mwcore)
target_include_directories(mwcore PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mwcore PUBLIC Eigen3::Eigen PRIVATE Threads::Threads)

# Matrices are made on one side of the interface and freed on the other. Eigen picks its allocator
# by the instruction set, so without this a caller built with -march=native would crash.
target_compile_definitions(mwcore PUBLIC EIGEN_MAX_ALIGN_BYTES=64)

# Most of the build time goes into reading Eigen, so the sources are compiled in a few batches.
if(NOT CMAKE_EXPORT_COMPILE_COMMANDS)
  set_target_properties(mwcore PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 20)
endif()

# The kernels, once for each instruction set. The flags follow the set's name.
function(mwcore_add_kernels isa)
  add_library(mwcore_${isa} OBJECT src/kernels/table.cpp)
  mwcore_set_flags(mwcore_${isa})
  target_compile_options(mwcore_${isa} PRIVATE ${ARGN})
  target_compile_definitions(mwcore_${isa} PRIVATE
    MWCORE_ISA=${isa} MWCORE_ISA_TABLE=${isa}_kernels MWCORE_ISA_NAME="${isa}")
  target_sources(mwcore PRIVATE $<TARGET_OBJECTS:mwcore_${isa}>)
endfunction()

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" MWCORE_X86_64)
mwcore_add_kernels(baseline)
if(MWCORE_X86_64)
  mwcore_add_kernels(avx2 -mavx2 -mfma)
  mwcore_add_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma)
  target_compile_definitions(mwcore PRIVATE MWCORE_X86_KERNELS)
endif()
