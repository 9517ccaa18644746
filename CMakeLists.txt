cmake_minimum_required(VERSION 3.25)
project(Convecta VERSION 0.1.0 LANGUAGES C CXX)

option(CONVECTA_WERROR "Treat compiler warnings as errors" $ENV{CONVECTA_WERROR})
option(CONVECTA_UNITY "Compile the sources of each folder as one file" ON)
option(CONVECTA_TESTS "Build the tests and benchmarks" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_DEBUG "-Og -g1 -D_GLIBCXX_ASSERTIONS")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
# CMake pads the search path of a file that it will install with an empty entry, which makes the loader
# look in the working folder. So the build folder gets the installation's paths, which are relative.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_INSTALL_RPATH $ORIGIN/lib)
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${CONVECTA_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  # It takes any reference from a function for a dangling one, if an argument was a temporary.
  add_compile_options(-Wno-dangling-reference)
endif()

# The default linker takes two minutes for each library that uses the debug deal.II.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HAS_GOLD)
add_link_options($<$<BOOL:${HAS_GOLD}>:-fuse-ld=gold>)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

include(framework/cmake/libraries.cmake)
include(framework/cmake/instructions.cmake)
include(framework/cmake/plugins.cmake)
add_subdirectory(framework)
add_built_in_plugins(physics-plugins)
add_built_in_plugins(materials)
add_further_archs()
include(framework/cmake/packaging.cmake)
if(CONVECTA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
