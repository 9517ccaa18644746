find_package(deal.II 9.4 REQUIRED)
if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_P4EST)
  message(FATAL_ERROR "Convecta needs a deal.II with MPI and p4est.")
endif()
find_library(DMUMPS_LIBRARY dmumps REQUIRED)
find_library(SMUMPS_LIBRARY smumps REQUIRED)

if(CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(deal_flavour DEBUG)
else()
  set(deal_flavour RELEASE)
endif()

# What a plugin is compiled with. deal.II's own flags are left out: they add -g, which doubles
# the time to compile.
add_library(convecta_interface INTERFACE)
target_include_directories(convecta_interface INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/include)
target_include_directories(convecta_interface SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(convecta_interface INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_flavour}}
  OMPI_SKIP_MPICXX BOOST_BIND_GLOBAL_PLACEHOLDERS BOOST_ALLOW_DEPRECATED_HEADERS)
target_compile_options(convecta_interface INTERFACE
  -Wno-psabi -fopenmp-simd -ffp-contract=fast -fno-math-errno -fno-semantic-interposition
  $<$<BOOL:${CONVECTA_NATIVE}>:-march=native>)
target_link_libraries(convecta_interface INTERFACE ${DEAL_II_LIBRARIES_${deal_flavour}})
target_link_options(convecta_interface INTERFACE LINKER:--as-needed)

# One precompiled header serves the kernel, the built-in plugins and the tests.
file(CONFIGURE OUTPUT nothing.cc CONTENT "")
add_library(convecta_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/nothing.cc)
target_link_libraries(convecta_headers PRIVATE convecta_interface)
target_precompile_headers(convecta_headers PRIVATE
  <convecta/tensors.h> <filesystem> <fstream> <functional> <list> <map> <optional> <set>)

function(convecta_reuse_headers target)
  target_precompile_headers(${target} REUSE_FROM convecta_headers)
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
endfunction()

file(GLOB sources CONFIGURE_DEPENDS */*.cc)
list(FILTER sources EXCLUDE REGEX "app/main.cc$")
add_library(convecta_kernel SHARED ${sources})
set_target_properties(convecta_kernel PROPERTIES OUTPUT_NAME convecta)
target_include_directories(convecta_kernel PRIVATE .)
target_link_libraries(convecta_kernel PUBLIC convecta_interface
  PRIVATE ${DMUMPS_LIBRARY} ${SMUMPS_LIBRARY} ${CMAKE_DL_LIBS})
convecta_reuse_headers(convecta_kernel)
configure_file(app/version.h.in version.h)
target_include_directories(convecta_kernel PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_executable(convecta app/main.cc)
target_include_directories(convecta PRIVATE .)
target_link_libraries(convecta PRIVATE convecta_kernel)

# For a plugin outside this build:  c++ @build/plugin-flags my_plugin.cc -o my_plugin.so
set(interface "$<TARGET_PROPERTY:convecta_interface,INTERFACE")
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/plugin-flags CONTENT "-std=c++17 -O2 -fPIC -shared
\"-I${CMAKE_CURRENT_SOURCE_DIR}/include\"
-isystem $<JOIN:$<FILTER:${DEAL_II_INCLUDE_DIRS},EXCLUDE,^/usr/include$>,\n-isystem >
-D$<JOIN:${interface}_COMPILE_DEFINITIONS>,\n-D>
$<JOIN:${interface}_COMPILE_OPTIONS>,\n>
")

# A shared library of plugins. It sees the public headers and nothing else of the kernel.
function(convecta_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE convecta_kernel)
endfunction()
