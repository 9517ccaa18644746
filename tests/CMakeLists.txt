find_package(GTest REQUIRED)
# Debian's Python modules belong to its own interpreter.
find_program(CONVECTA_PYTHON python3 HINTS /usr/bin REQUIRED)

set(private_headers ${PROJECT_SOURCE_DIR}/framework ${PROJECT_SOURCE_DIR}/framework/kernel)

function(add_kernel_program name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE ${private_headers})
  target_link_libraries(${name} PRIVATE convecta_kernel)
  convecta_reuse_headers(${name})
  # As the precompiled header is.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${name} PRIVATE -fPIC)
  add_dependencies(${name} convecta)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS unit/*.cc)
add_kernel_program(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE "$<FILTER:$<TARGET_OBJECTS:factorization>,EXCLUDE,direct_plugin>"
  ${DMUMPS_LIBRARY} ${SMUMPS_LIBRARY} ${BLAS_LIBRARY} ${METIS_LIBRARY} GTest::gtest)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${CONVECTA_UNITY})
target_compile_definitions(unit_tests PRIVATE
  CONVECTA_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures/samples")
add_test(NAME unit COMMAND unit_tests --gtest_filter=-*RandomMesh*)

add_kernel_program(warm_start warm_start/server.cc)

add_kernel_program(cell_jacobian benchmarks/cell_jacobian.cc)
target_compile_options(cell_jacobian PRIVATE -O3)
set_target_properties(cell_jacobian PROPERTIES EXCLUDE_FROM_ALL ON DISABLE_PRECOMPILE_HEADERS ON)

add_kernel_program(products benchmarks/matrix_free/products.cc)
set_target_properties(products PROPERTIES EXCLUDE_FROM_ALL ON)

# The tests compile these themselves. The two targets only put them before clang-tidy.
file(GLOB sources CONFIGURE_DEPENDS plugins/*.cc ${PROJECT_SOURCE_DIR}/doc/examples/*.cc)
convecta_add_plugin(test_plugins EXCLUDE_FROM_ALL ${sources})

add_library(fuzzer OBJECT EXCLUDE_FROM_ALL fuzz/fuzzer.cc)
target_include_directories(fuzzer PRIVATE ${private_headers})
target_link_libraries(fuzzer PRIVATE convecta_kernel)

file(GLOB modules CONFIGURE_DEPENDS integration/test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  string(REPLACE test_ "" name ${name})
  set(pytest ${CONVECTA_PYTHON} -B -m pytest -q -p no:cacheprovider ${module})
  file(STRINGS ${module} all_are_full REGEX "^pytestmark = pytest\\.mark\\.full")
  if(NOT all_are_full)
    add_test(NAME ${name} COMMAND ${pytest} -m "not full")
    set_tests_properties(${name} PROPERTIES ENVIRONMENT CONVECTA_BUILD=${PROJECT_BINARY_DIR})
  endif()
  file(STRINGS ${module} marks REGEX "mark\\.full")
  if(marks)
    add_test(NAME ${name}_full COMMAND ${pytest} -m full)
    # Most use two ranks, which wait on each other if they must share a core.
    set_tests_properties(${name}_full PROPERTIES PROCESSORS 2
      LABELS verification ENVIRONMENT CONVECTA_BUILD=${PROJECT_BINARY_DIR})
  endif()
endforeach()

# A case exits with 0 only if it meets its own expected values.
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/prm-files
     ${PROJECT_SOURCE_DIR}/prm-files/*.prm)
foreach(case ${cases})
  add_test(NAME ${case} COMMAND convecta ${PROJECT_SOURCE_DIR}/prm-files/${case}
           --output ${PROJECT_BINARY_DIR}/verification/${case})
  set_tests_properties(${case} PROPERTIES LABELS verification)
endforeach()

add_test(NAME paraview COMMAND ${CONVECTA_PYTHON} -B -m pytest -q -p no:cacheprovider
         ${CMAKE_CURRENT_SOURCE_DIR}/integration/with_paraview.py)
set_tests_properties(paraview PROPERTIES
  LABELS verification ENVIRONMENT CONVECTA_BUILD=${PROJECT_BINARY_DIR})

add_test(NAME installation COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installation)
set_tests_properties(installation PROPERTIES LABELS verification RUN_SERIAL ON)

add_test(NAME first_steps COMMAND ${CONVECTA_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/first_steps.py)
set_tests_properties(first_steps PROPERTIES LABELS verification RUN_SERIAL ON)
