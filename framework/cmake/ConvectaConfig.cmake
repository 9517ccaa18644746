include(${CMAKE_CURRENT_LIST_DIR}/ConvectaTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ConvectaAddPlugin.cmake)
