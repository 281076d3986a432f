file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "kernels/table\\.cpp$")
# These have inner loops of their own, and are optimised further.
set(looping "line_median|flow_median|parts/|exact/|wide/")
set(looping_sources ${sources})
list(FILTER looping_sources INCLUDE REGEX ${looping})
list(FILTER sources EXCLUDE REGEX ${looping})

add_library(mwcore ${sources})
add_library(mwcore::mwcore ALIAS mwcore)
mwcore_set_flags(mwcore ${MWCORE_LIGHT})
target_include_directories(mwcore PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mwcore PUBLIC Eigen3::Eigen PRIVATE Threads::Threads)

# Matrices are made on one side of the interface and freed on the other. Eigen picks its allocator
# by the instruction set, so without this a caller built with -march=native would crash.
target_compile_definitions(mwcore PUBLIC EIGEN_MAX_ALIGN_BYTES=64)

add_library(mwcore_loops OBJECT ${looping_sources})
mwcore_set_flags(mwcore_loops -O2 -ftree-vectorize)
target_include_directories(mwcore_loops PRIVATE include)
target_compile_definitions(mwcore_loops PRIVATE $<TARGET_PROPERTY:mwcore,COMPILE_DEFINITIONS>)
target_link_libraries(mwcore_loops PRIVATE Eigen3::Eigen)
target_sources(mwcore PRIVATE $<TARGET_OBJECTS:mwcore_loops>)

# kernels/processors.cpp is in no batch, as it includes the system's headers.
mwcore_batch(mwcore
  "ellipsoid|polytope|matrix_k|choice/"
  "geometry/|kernels/(control|dispatch|threads)|published/"
  "driver/|src/solve\\.cpp|runtime/"
  "model/|bounds/"
  "free/"
  "limits/"
  "sites/|cover/")
mwcore_batch(mwcore_loops "parts/" "exact/" "wide/|geometry/")

# The kernels, once for each instruction set. The flags follow the set's name and its optimisation.
function(mwcore_add_kernels isa optimisation)
  add_library(mwcore_${isa} OBJECT src/kernels/table.cpp)
  mwcore_set_flags(mwcore_${isa} ${optimisation})
  mwcore_add_flags(mwcore_${isa} ${ARGN})
  target_compile_definitions(mwcore_${isa} PRIVATE
    MWCORE_ISA=${isa} MWCORE_ISA_TABLE=${isa}_kernels MWCORE_ISA_NAME="${isa}")
  target_sources(mwcore PRIVATE $<TARGET_OBJECTS:mwcore_${isa}>)
endfunction()

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" MWCORE_X86_64)
if(MWCORE_X86_64)
  mwcore_add_kernels(baseline "${MWCORE_LIGHT}")  # only for processors from before 2013
  mwcore_add_kernels(avx2 -O3 -mavx2 -mfma)
  mwcore_add_kernels(avx512 -O3 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma)
  target_compile_definitions(mwcore PRIVATE MWCORE_X86_KERNELS)
else()
  mwcore_add_kernels(baseline -O3)
endif()
