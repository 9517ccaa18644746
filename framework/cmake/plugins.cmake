include(${CMAKE_CURRENT_LIST_DIR}/ConvectaAddPlugin.cmake)

# Each folder in `parent` becomes one library, which the program opens at its start.
function(add_built_in_plugins parent)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/${parent}
       ${PROJECT_SOURCE_DIR}/${parent}/*.cc)
  # A helper is a program of its own.
  list(FILTER sources EXCLUDE REGEX "/helper/")
  list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE families)
  list(REMOVE_DUPLICATES families)
  foreach(family ${families})
    set(own_sources ${sources})
    list(FILTER own_sources INCLUDE REGEX "^${family}/")
    list(TRANSFORM own_sources PREPEND ${PROJECT_SOURCE_DIR}/${parent}/)
    convecta_add_plugin(${family} ${own_sources})
    convecta_reuse_headers(${family})
    convecta_compile_by_folder(${family})
    set_target_properties(${family} PROPERTIES
      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/convecta INSTALL_RPATH $ORIGIN/..)
    add_dependencies(convecta ${family})
    install(TARGETS ${family} LIBRARY DESTINATION lib/convecta)
  endforeach()
endfunction()
