# The decoder that the program and the Wireshark plugin share. It needs only the C library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(dissectors STATIC ${sources})
set_target_properties(dissectors PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
