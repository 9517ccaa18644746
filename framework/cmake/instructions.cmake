# Turns CONVECTA_ARCH into `instruction_flags`, with which the kernel and all plugins are compiled.
set(CONVECTA_ARCH "" CACHE STRING "native, x86-64-v3, x86-64-v4 or portable")
set_property(CACHE CONVECTA_ARCH PROPERTY STRINGS "" native x86-64-v3 x86-64-v4 portable)
option(CONVECTA_NATIVE "Where CONVECTA_ARCH is empty: native if ON, and else portable" ON)
set(CONVECTA_FURTHER_ARCHS "" CACHE STRING
    "Levels such as x86-64-v3 that an installation also holds, and picks from when it starts")

set(arch "${CONVECTA_ARCH}")
if(NOT arch AND CONVECTA_NATIVE)
  set(arch native)
elseif(NOT arch)
  set(arch portable)
endif()
string(REGEX MATCH "x86_64|AMD64" is_x86 "${CMAKE_SYSTEM_PROCESSOR}")

# "Native" is settled here and now. As a flag it would mean another thing on each node of a cluster,
# and the nodes share their compiled plugins.
function(find_native_flags result)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -dM -E -x c++ /dev/null
                  OUTPUT_VARIABLE macros COMMAND_ERROR_IS_FATAL ANY)
  foreach(pair "AVX512VL;x86-64-v4" "AVX2;x86-64-v3" "AVX;sandybridge" "SSE4_2;x86-64-v2")
    list(POP_FRONT pair macro level)
    if(macros MATCHES " __${macro}__ ")
      set(${result} -march=${level} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

set(instruction_flags "")
if(arch STREQUAL "native" AND is_x86)
  find_native_flags(instruction_flags)
elseif(arch MATCHES "^x86-64-v[234]$" AND is_x86)
  set(instruction_flags -march=${arch})
elseif(NOT arch MATCHES "^(native|portable)$")
  message(FATAL_ERROR "CONVECTA_ARCH is \"${arch}\". It must be native or portable, or on an x86-64 "
                      "machine x86-64-v3 or x86-64-v4.")
endif()

# A tensor of Real is a few hundred bytes. Left to itself, GCC copies and clears it with string
# instructions, or in pieces narrower than those that are loaded next, and both stall the processor.
# It also keeps the loops over three components, with a branch for each index of a symmetric tensor.
# Users' plugins go without these flags, since they may have another compiler.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12 AND is_x86)
  set(short_blocks vector_loop:2048:noalign,libcall:-1:noalign)
  add_compile_options(-mmemcpy-strategy=${short_blocks} -mmemset-strategy=${short_blocks})
  if(instruction_flags MATCHES "v3|sandybridge")
    add_compile_options(-mmove-max=256 -mstore-max=256)
  endif()
  add_compile_options($<$<CONFIG:Release>:-fpeel-loops>)
endif()

# Each further level is a build of its own. The dynamic loader looks for the kernel under
# glibc-hwcaps first, and the kernel takes the plugins and compiler flags that lie beside it.
function(add_further_archs)
  include(ExternalProject)
  cmake_host_system_information(RESULT machine QUERY NUMBER_OF_LOGICAL_CORES TOTAL_PHYSICAL_MEMORY)
  list(POP_FRONT machine cores mebibytes)
  # deal.II takes up to 2 GB for each compiler.
  math(EXPR compiler_jobs "(${mebibytes} + 1999) / 2000")
  if(cores LESS compiler_jobs)
    set(compiler_jobs ${cores})
  endif()
  # It has the same compilers and libraries as this build.
  get_cmake_property(settings CACHE_VARIABLES)
  list(FILTER settings INCLUDE REGEX "_LIBRARY$|_INCLUDE_DIR$|^(deal.II|pugixml)_DIR$|^CONVECTA_(UNITY|WITH_.*)$|\
^CMAKE_(BUILD_TYPE|PREFIX_PATH|TOOLCHAIN_FILE|(C|CXX)_(COMPILER|FLAGS)|[A-Z]+_LINKER_FLAGS)$")
  foreach(name ${settings})
    list(APPEND inherited "-D${name}:STRING=${${name}}")
  endforeach()
  foreach(level ${CONVECTA_FURTHER_ARCHS})
    if(NOT level MATCHES "^x86-64-v[234]$")
      message(FATAL_ERROR "CONVECTA_FURTHER_ARCHS can hold x86-64-v3 and x86-64-v4, but not ${level}.")
    elseif(NOT is_x86)
      continue()
    endif()
    set(folder ${PROJECT_BINARY_DIR}/${level})
    ExternalProject_Add(for-${level} SOURCE_DIR ${PROJECT_SOURCE_DIR} BINARY_DIR ${folder}
      CMAKE_ARGS --log-level=WARNING -DCONVECTA_ARCH=${level}
      CMAKE_CACHE_ARGS ${inherited}
      BUILD_COMMAND ${CMAKE_COMMAND} --build . --parallel ${compiler_jobs}
      INSTALL_COMMAND "" BUILD_ALWAYS ON USES_TERMINAL_BUILD ON DEPENDS convecta)
    install(DIRECTORY ${folder}/lib/ DESTINATION lib/glibc-hwcaps/${level} FILES_MATCHING PATTERN *.so)
    install(FILES ${folder}/framework/plugin-flags DESTINATION lib/glibc-hwcaps/${level}/convecta)
  endforeach()
endfunction()
