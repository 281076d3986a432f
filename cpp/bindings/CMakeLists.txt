# The file reader's inner loop.
add_library(mwcore_text OBJECT ../text/records.cpp)
mwcore_set_flags(mwcore_text -O3)
target_link_libraries(mwcore_text PRIVATE mwcore)

pybind11_add_module(_core NO_EXTRAS module.cpp distributed.cpp gauges.cpp solve.cpp text.cpp)
mwcore_set_flags(_core ${MWCORE_GLUE})
mwcore_batch(_core cpp)
target_link_libraries(_core PRIVATE mwcore mwcore_text)
if(MINGW)
  target_link_options(_core PRIVATE -static -s)  # Python would not find the compiler's libraries
endif()
set_target_properties(mwcore mwcore_loops mwcore_text PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core DESTINATION mwcore)
