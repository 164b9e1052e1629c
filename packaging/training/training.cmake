# Profile-guided optimisation. A copy of the program counts its branches while it reads a made-up
# bus, and GCC lays out the real one by these counts. That saves a third of the time of reading a
# capture, with no second way to decode. The counts change only the speed, never a result.
if(NOT JBUSSNIFF_TRAIN OR NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION OR CMAKE_CROSSCOMPILING OR
   NOT CMAKE_C_COMPILER_ID STREQUAL GNU OR CMAKE_C_COMPILER_VERSION VERSION_LESS 11 OR
   CMAKE_C_FLAGS MATCHES "coverage|profile|sanitize")
    function(train library)
    endfunction()
    return()
endif()

set(counts ${PROJECT_BINARY_DIR}/training/counted)
add_executable(counting_program capture/cli/main.c)
add_executable(made_up_bus packaging/training/made_up_bus.c dissectors/protocols/jbus/crc.c)
target_link_options(counting_program PRIVATE -fprofile-generate)
set_target_properties(counting_program made_up_bus PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF
                      RUNTIME_OUTPUT_DIRECTORY training)
add_custom_command(OUTPUT ${counts} WORKING_DIRECTORY training
                   COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_DIR}/run.cmake
                   DEPENDS counting_program made_up_bus ${CMAKE_CURRENT_LIST_DIR}/run.cmake
                   COMMENT "Counting branches on a made-up bus")
add_custom_target(counts DEPENDS ${counts})

# Call it in the library's own folder, when the library is complete.
function(train library)
    set(copy ${library}_counting)
    add_library(${copy} STATIC)
    foreach(name SOURCES INCLUDE_DIRECTORIES LINK_LIBRARIES INTERFACE_LINK_LIBRARIES
                 POSITION_INDEPENDENT_CODE C_VISIBILITY_PRESET)
        get_property(value TARGET ${library} PROPERTY ${name})
        list(TRANSFORM value REPLACE ^dissectors$ dissectors_counting)
        if(value)
            set_property(TARGET ${copy} PROPERTY ${name} ${value})
        endif()
    endforeach()
    set_target_properties(${copy} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF
                                             EXPORT_COMPILE_COMMANDS OFF)
    # The counters cause false warnings, and the real library gets the true ones.
    target_compile_options(${copy} PRIVATE -fprofile-generate -w)
    target_link_libraries(counting_program PRIVATE ${copy})

    # GCC finds a function's counts by this name, so it is the same in both copies.
    get_property(sources TARGET ${library} PROPERTY SOURCES)
    foreach(source ${sources})
        get_filename_component(path ${source} ABSOLUTE)
        file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${path})
        set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS
                     -dumpbase ${PROJECT_BINARY_DIR}/training/${path})
    endforeach()

    # What the made-up bus never reaches is optimised as usual. Decoding is many small calls that
    # all take a like share, so wider limits for inlining and for "hot" save another tenth.
    target_compile_options(${library} PRIVATE -fprofile-use -fprofile-partial-training
                           -fprofile-correction --param=max-inline-insns-auto=100
                           -Wno-error=missing-profile -Wno-error=coverage-mismatch)
    target_link_options(${library} INTERFACE --param=hot-bb-count-ws-permille=999)
    add_dependencies(${library} counts)
endfunction()
