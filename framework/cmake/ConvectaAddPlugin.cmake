# convecta_add_plugin(NAME SOURCE...) builds libNAME.so for "Additional shared libraries".
# It sees the public headers and nothing else of the kernel.
function(convecta_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE Convecta::kernel)
  if(NOT CMAKE_BUILD_TYPE)
    target_compile_options(${name} PRIVATE -O2)
  endif()
endfunction()
