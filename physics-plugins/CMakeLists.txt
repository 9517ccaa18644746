# Each folder here becomes one library, which the program opens at its start.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cc)
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE families)
list(REMOVE_DUPLICATES families)
foreach(family ${families})
  set(own_sources ${sources})
  list(FILTER own_sources INCLUDE REGEX "^${family}/")
  convecta_add_plugin(${family} ${own_sources})
  convecta_reuse_headers(${family})
  set_target_properties(${family} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/convecta)
  add_dependencies(convecta ${family})
endforeach()
