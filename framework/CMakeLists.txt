if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_P4EST)
  message(FATAL_ERROR "Convecta needs a deal.II with MPI and p4est.")
endif()
find_library(DMUMPS_LIBRARY dmumps REQUIRED)
find_library(SMUMPS_LIBRARY smumps REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(BLAS_LIBRARY NAMES blas openblas REQUIRED DOC "A BLAS that has the C interface")
find_path(CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES openblas REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
find_library(EXODUS_LIBRARY NAMES exoIIv2c exoIIv2 exodus REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_library(GSL_LIBRARY gsl REQUIRED)
find_library(PARPACK_LIBRARY parpack REQUIRED)

if(CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(deal_flavour DEBUG)
else()
  set(deal_flavour RELEASE)
endif()

# What a plugin is compiled with. deal.II's own flags are left out: they add -g, which doubles
# the time to compile.
add_library(convecta_interface INTERFACE)
target_include_directories(convecta_interface INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/physics-plugins/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(convecta_interface INTERFACE cxx_std_17)
target_include_directories(convecta_interface SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(convecta_interface INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_flavour}}
  OMPI_SKIP_MPICXX BOOST_BIND_GLOBAL_PLACEHOLDERS BOOST_ALLOW_DEPRECATED_HEADERS)
target_compile_options(convecta_interface INTERFACE
  -Wno-psabi -fopenmp-simd -ffp-contract=fast -fno-math-errno -fno-semantic-interposition
  ${instruction_flags})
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

# The sources of a folder share most of their headers, so compiling them as one takes half the time.
function(convecta_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CONVECTA_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS */*.cc)
list(FILTER sources EXCLUDE REGEX "/(app/main.cc|mesh_helper/[^/]*)$")
add_library(convecta_kernel SHARED ${sources})
set_target_properties(convecta_kernel PROPERTIES OUTPUT_NAME convecta)
target_include_directories(convecta_kernel PRIVATE .)
target_include_directories(convecta_kernel SYSTEM PRIVATE ${METIS_INCLUDE_DIR} ${CBLAS_INCLUDE_DIR})
target_link_libraries(convecta_kernel PUBLIC convecta_interface
  PRIVATE ${DMUMPS_LIBRARY} ${SMUMPS_LIBRARY} ${CMAKE_DL_LIBS} pugixml::pugixml ZLIB::ZLIB
  ${BLAS_LIBRARY} ${GSL_LIBRARY} ${METIS_LIBRARY} ${PARPACK_LIBRARY})
convecta_reuse_headers(convecta_kernel)
convecta_compile_by_folder(convecta_kernel)
configure_file(app/version.h.in version.h)
target_include_directories(convecta_kernel PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_executable(convecta app/main.cc)
target_include_directories(convecta PRIVATE .)
target_link_libraries(convecta PRIVATE convecta_kernel)
if(is_x86)
  # It tells a processor that it lacks the kernel's instructions, and so may use none of them.
  set_source_files_properties(app/main.cc PROPERTIES COMPILE_OPTIONS -march=x86-64)
endif()

file(GLOB sources CONFIGURE_DEPENDS mesh_helper/*.cc)
add_executable(read-mesh ${sources} mesh_files/file_mesh.cc mesh_files/shapes.cc runtime/text.cc)
target_include_directories(read-mesh PRIVATE .)
target_link_libraries(read-mesh PRIVATE ${GMSH_LIBRARY} ${EXODUS_LIBRARY})
set_target_properties(read-mesh PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/convecta)
add_dependencies(convecta read-mesh)
install(TARGETS read-mesh RUNTIME DESTINATION lib/convecta)

add_library(Convecta::kernel ALIAS convecta_kernel)

# A compiled plugin fits a kernel only if both saw the same headers.
file(GLOB headers CONFIGURE_DEPENDS include/convecta/*.h
     ${PROJECT_SOURCE_DIR}/physics-plugins/include/convecta/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(hash ${DEAL_II_PACKAGE_VERSION})
foreach(header ${headers})
  file(SHA1 ${header} own_hash)
  string(SHA1 hash ${hash}${own_hash})
endforeach()
set(version_header ${PROJECT_BINARY_DIR}/include/convecta/interface_version.h)
file(CONFIGURE OUTPUT ${version_header}
     CONTENT "#pragma once\n\n#define CONVECTA_HEADER_HASH \"${hash}\"\n")

# The options with which the program compiles a plugin's source file.
set(interface "$<TARGET_PROPERTY:convecta_interface,INTERFACE")
set(flags "-std=c++17 -O2 -fPIC -shared -Wall
-isystem $<JOIN:$<FILTER:${DEAL_II_INCLUDE_DIRS},EXCLUDE,^/usr/include$>,\n-isystem >
-D$<JOIN:${interface}_COMPILE_DEFINITIONS>,\n-D>
$<JOIN:${interface}_COMPILE_OPTIONS>,\n>
")
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/plugin-flags CONTENT "${flags}")
file(GENERATE OUTPUT ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/convecta/plugin-flags
     CONTENT "${flags}\"-I${CMAKE_CURRENT_SOURCE_DIR}/include\"
\"-I${PROJECT_SOURCE_DIR}/physics-plugins/include\"\n")

set_target_properties(convecta PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
set_target_properties(convecta_kernel PROPERTIES EXPORT_NAME kernel)
set_target_properties(convecta_interface PROPERTIES EXPORT_NAME interface)
install(TARGETS convecta convecta_kernel convecta_interface EXPORT Convecta
        RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(FILES ${headers} ${version_header} DESTINATION include/convecta)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/plugin-flags DESTINATION lib/convecta)
