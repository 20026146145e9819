cmake_minimum_required(VERSION 3.18)
project(KineticExamples C)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
endif()

find_package(Kinetic 0.2 REQUIRED)

add_executable(close_c close.c)
target_link_libraries(close_c Kinetic::kinetic m)

if(CMAKE_Fortran_COMPILER)
  add_executable(close_fortran close.f90)
  target_link_libraries(close_fortran Kinetic::fortran)
endif()
