# find_package(Kinetic) gives Kinetic::kinetic, and Kinetic::fortran where Fortran is enabled.
get_filename_component(_kinetic_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET Kinetic::kinetic)
  add_library(Kinetic::kinetic SHARED IMPORTED)
  set_target_properties(Kinetic::kinetic PROPERTIES
    IMPORTED_LOCATION "${_kinetic_prefix}/lib/libkinetic.so"
    INTERFACE_INCLUDE_DIRECTORIES "${_kinetic_prefix}/include")
endif()

# A compiled module suits only its own compiler, so it is built with the user's.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET Kinetic::fortran)
  add_library(kinetic_fortran STATIC "${_kinetic_prefix}/include/kinetic.f90")
  set_target_properties(kinetic_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/kinetic_modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(kinetic_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/kinetic_modules")
  target_link_libraries(kinetic_fortran PUBLIC Kinetic::kinetic)
  add_library(Kinetic::fortran ALIAS kinetic_fortran)
endif()
