cmake_minimum_required(VERSION 3.18)
project(KineticExamples C)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
endif()

find_package(Kinetic 0.3 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)

add_executable(shock_c shock.c)
target_link_libraries(shock_c Kinetic::kinetic OpenMP::OpenMP_C m)

if(CMAKE_Fortran_COMPILER)
  add_executable(couette_fortran couette.f90)
  target_link_libraries(couette_fortran Kinetic::fortran)
  target_compile_options(couette_fortran PRIVATE "$<$<Fortran_COMPILER_ID:GNU>:-ffpe-trap=invalid,zero,overflow>")
endif()
