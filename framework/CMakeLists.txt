find_library(BLAS_LIBRARY NAMES blas openblas REQUIRED DOC "A BLAS that has the C interface")
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_library(GSL_LIBRARY gsl REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)

# What a plugin is compiled with. deal.II's own flags are left out: they add -g, which doubles
# the time to compile.
add_library(convecta_interface INTERFACE)
target_include_directories(convecta_interface INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/physics-plugins/include>
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(convecta_interface INTERFACE cxx_std_17)
target_include_directories(convecta_interface SYSTEM INTERFACE ${deal_include_folders})
target_compile_definitions(convecta_interface INTERFACE
  ${deal_definitions}
  OMPI_SKIP_MPICXX BOOST_BIND_GLOBAL_PLACEHOLDERS BOOST_ALLOW_DEPRECATED_HEADERS)
target_compile_options(convecta_interface INTERFACE
  -Wno-psabi -fopenmp-simd -ffp-contract=fast -fno-math-errno -fno-semantic-interposition
  ${deal_instruction_flags} ${instruction_flags})
target_link_libraries(convecta_interface INTERFACE ${deal_libraries})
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

# The commands and run loops are in the library too, so that they have the kernel's instructions.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS kernel/*.cc app/*.cc)
list(FILTER sources EXCLUDE REGEX "/app/main.cc$")
add_library(convecta_kernel SHARED ${sources})
set_target_properties(convecta_kernel PROPERTIES OUTPUT_NAME convecta)
target_include_directories(convecta_kernel PRIVATE . kernel)
target_link_libraries(convecta_kernel PUBLIC convecta_interface
  PRIVATE ${CMAKE_DL_LIBS} pugixml::pugixml ${CVODE_LIBRARY} ${GSL_LIBRARY})
# The modules get the first BLAS that the program has loaded. That must not be GSL's own, which is ten
# times slower, so the kernel names the real one although it calls none.
target_link_libraries(convecta_kernel PRIVATE
  -Wl,--push-state,--no-as-needed ${BLAS_LIBRARY} -Wl,--pop-state)
convecta_reuse_headers(convecta_kernel)
convecta_compile_by_folder(convecta_kernel)
configure_file(app/version.h.in version.h)
target_include_directories(convecta_kernel PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_executable(convecta app/main.cc)
target_include_directories(convecta PRIVATE . kernel)
target_link_libraries(convecta PRIVATE convecta_kernel)
if(is_x86)
  # It tells a processor that it lacks the kernel's instructions, and so may use none of them.
  set_source_files_properties(app/main.cc PROPERTIES COMPILE_OPTIONS -march=x86-64)
endif()

add_library(Convecta::kernel ALIAS convecta_kernel)

# A compiled plugin fits a kernel only if both saw the same headers.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS include/convecta/*.h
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
-isystem $<JOIN:$<FILTER:${deal_include_folders},EXCLUDE,^/usr/include$>,\n-isystem >
-D$<JOIN:${interface}_COMPILE_DEFINITIONS>,\n-D>
$<JOIN:${interface}_COMPILE_OPTIONS>,\n>
")
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/plugin-flags CONTENT "${flags}")
file(GENERATE OUTPUT ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/convecta/plugin-flags
     CONTENT "${flags}\"-I${CMAKE_CURRENT_SOURCE_DIR}/include\"
\"-I${PROJECT_SOURCE_DIR}/physics-plugins/include\"\n")

set_target_properties(convecta PROPERTIES INSTALL_RPATH "$ORIGIN/lib;$ORIGIN/../lib")
set_target_properties(convecta_kernel PROPERTIES EXPORT_NAME kernel)
set_target_properties(convecta_interface PROPERTIES EXPORT_NAME interface)
install(TARGETS convecta convecta_kernel convecta_interface EXPORT Convecta
        RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY include/ ${PROJECT_SOURCE_DIR}/physics-plugins/include/ DESTINATION include)
install(FILES ${version_header} DESTINATION include/convecta)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/plugin-flags DESTINATION lib/convecta)

add_subdirectory(modules)
