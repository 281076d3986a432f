# How the project's targets are compiled.

# Hands a flag of GCC's style to the compiler, also if that is clang-cl.
function(mwcore_add_flags target)
  set(flags ${ARGN})
  if(MSVC)
    list(TRANSFORM flags PREPEND /clang:)
  endif()
  target_compile_options(${target} PRIVATE ${flags})
endfunction()

# For code that only arranges the work of the inner loops. It gains from inlining and from vectors,
# but GCC's other passes would only lengthen the build.
set(MWCORE_LIGHT -O2)
# For code that only passes calls on.
set(MWCORE_GLUE -O1)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(MWCORE_LIGHT -O1 -finline-small-functions -fipa-sra -fstrict-aliasing -ftree-vectorize)
  list(APPEND MWCORE_GLUE -fno-inline-functions-called-once -fno-tree-dominator-opts -fno-tree-pta)
endif()

# The further arguments are the optimisation of a release build.
function(mwcore_set_flags target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cpp/src)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  # No contraction into fused multiply-adds: a distance must have one value on every path.
  mwcore_add_flags(${target} -ffp-contract=off -fno-math-errno)
  if(MWCORE_WERROR)
    mwcore_add_flags(${target} -Wall -Wextra -Wshadow -Werror)
  endif()
  if(MSVC)
    target_compile_options(${target} PRIVATE /bigobj)
  else()
    target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:${ARGN}>")
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)  # collecting its garbage less often saves a tenth or more
    target_compile_options(${target} PRIVATE --param=ggc-min-heapsize=786432)
  endif()
  if(MINGW)
    target_compile_options(${target} PRIVATE -Wa,-mbig-obj)
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC stores AVX values as if the stack were aligned for them, which on Windows it is not
    # (GCC bug 54412). The flag needs binutils 2.38.
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
endfunction()

# Reading and instantiating Eigen is much of the build, so sources are compiled in batches. Each
# further argument is the pattern of one, which takes what earlier ones have left.
function(mwcore_batch target)
  if(CMAKE_EXPORT_COMPILE_COMMANDS OR (DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD))
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(left ${target} SOURCES)
  foreach(pattern IN LISTS ARGN)
    set(batch ${left})
    list(FILTER batch INCLUDE REGEX "${pattern}")
    list(FILTER left EXCLUDE REGEX "${pattern}")
    string(REGEX MATCH "[a-z_]+" name "${pattern}")
    set_source_files_properties(${batch} PROPERTIES UNITY_GROUP ${name})
  endforeach()
endfunction()
