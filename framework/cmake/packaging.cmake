# An installation finds its parts relative to its library, so it can be moved. A build folder has the
# same layout.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/convecta)
foreach(path doc/examples prm-files share/all-entries share/view.py share/completion.bash)
  get_filename_component(name ${path} NAME)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${PROJECT_BINARY_DIR}/share/convecta/${name} SYMBOLIC)
endforeach()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/framework/python/convecta ${PROJECT_BINARY_DIR}/python/convecta
     SYMBOLIC)

install(DIRECTORY framework/python/convecta DESTINATION lib/python3/dist-packages
        PATTERN __pycache__ EXCLUDE)
install(FILES share/view.py DESTINATION share/convecta)
install(FILES share/completion.bash DESTINATION share/bash-completion/completions RENAME convecta)
install(DIRECTORY doc/examples prm-files share/all-entries DESTINATION share/convecta)
install(DIRECTORY doc DESTINATION share/doc/convecta)
install(FILES README.md LICENSE DESTINATION share/doc/convecta)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(ConvectaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT Convecta NAMESPACE Convecta:: FILE ConvectaTargets.cmake DESTINATION lib/cmake/Convecta)
install(FILES framework/cmake/ConvectaConfig.cmake framework/cmake/ConvectaAddPlugin.cmake
              ${PROJECT_BINARY_DIR}/ConvectaConfigVersion.cmake DESTINATION lib/cmake/Convecta)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME convecta)
set(CPACK_PACKAGE_CONTACT "The Convecta developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Finite elements for heat transfer and non-Newtonian flow")
set(CPACK_PACKAGE_DESCRIPTION "Physics, materials and boundary conditions are plugins.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# The compiler and deal.II's headers are for the users' plugins.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "g++, libdeal.ii-dev (>= ${DEAL_II_PACKAGE_VERSION}), \
libmumps-dev, libopenblas0-pthread, openmpi-bin, libgmsh-dev, libexodusii5, libmedc11, libcgns3.4, \
libpugixml1v5, libgsl27, \
libmetis5, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "paraview, python3-paraview, xvfb, xauth, python3-pandas, python3-meshio")
include(CPack)
