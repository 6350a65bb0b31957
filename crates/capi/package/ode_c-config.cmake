# Defines the targets ode_c::shared and ode_c::static. The files may be moved together.
get_filename_component(_ode_c_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET ode_c::shared)
  add_library(ode_c::shared SHARED IMPORTED)
  set_target_properties(ode_c::shared PROPERTIES
    IMPORTED_LOCATION "${_ode_c_prefix}/lib/@SHARED@"
    INTERFACE_INCLUDE_DIRECTORIES "${_ode_c_prefix}/include")

  separate_arguments(_ode_c_libraries UNIX_COMMAND "@STATIC_LIBRARIES@")
  add_library(ode_c::static STATIC IMPORTED)
  set_target_properties(ode_c::static PROPERTIES
    IMPORTED_LOCATION "${_ode_c_prefix}/lib/libode_c.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_ode_c_prefix}/include"
    INTERFACE_LINK_LIBRARIES "${_ode_c_libraries}")
endif()
