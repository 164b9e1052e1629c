add_compile_options(-Werror=implicit-function-declaration)

file(GLOB platform_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS
     platform/${JBUSSNIFF_PLATFORM}/*.c)
include(platform/${JBUSSNIFF_PLATFORM}/platform.cmake OPTIONAL) # may borrow files of another
set_source_files_properties(${platform_sources} PROPERTIES COMPILE_DEFINITIONS _GNU_SOURCE)

# All but main(), so that tests can link it.
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "^(cli/main\\.c$|platform/)")
list(APPEND sources ${platform_sources})

# A part that needs a library is built either from its own files or from its stand-in.
set(modules libpcap libzip)
set(unused_stand_ins "")
macro(optional_part is_wanted module own_files stand_in)
    if(${is_wanted})
        list(APPEND modules ${module})
        list(REMOVE_ITEM sources ${stand_in})
        list(APPEND unused_stand_ins ${stand_in})
    else()
        list(FILTER sources EXCLUDE REGEX "^(${own_files})")
    endif()
endmacro()
optional_part(JBUSSNIFF_LIVE "" "pipeline/live_run[.]c" stand_ins/live_run.c)
optional_part(JBUSSNIFF_MQTT libmosquitto "publishing/broker[.]c|pipeline/outputs/mqtt[.]c"
              stand_ins/mqtt.c)
optional_part(JBUSSNIFF_WATCH "${screen_library}"
              "views/watch/|pipeline/outputs/watch[.]c|platform/.*/screen[.]c" stand_ins/watch.c)
if(JBUSSNIFF_PLATFORM STREQUAL linux)
    optional_part(JBUSSNIFF_LIBSERIALPORT libserialport "platform/linux/serial_library[.]c"
                  platform/linux/serial_stand_in.c)
endif()

pkg_check_modules(CAPTURE_LIBRARIES REQUIRED IMPORTED_TARGET ${modules})
# ncurses asks for extensions of the C library, which only the platform's folder may use.
list(FILTER CAPTURE_LIBRARIES_CFLAGS_OTHER EXCLUDE REGEX "_SOURCE")
set_property(TARGET PkgConfig::CAPTURE_LIBRARIES
             PROPERTY INTERFACE_COMPILE_OPTIONS "${CAPTURE_LIBRARIES_CFLAGS_OTHER}")

add_library(capture STATIC ${sources})
target_link_libraries(capture PUBLIC dissectors PkgConfig::CAPTURE_LIBRARIES Threads::Threads)
train(capture)
if(JBUSSNIFF_TESTS AND unused_stand_ins)
    add_library(stand_ins OBJECT ${unused_stand_ins}) # so that the compiler and the linter see them
endif()

add_executable(jbussniff cli/main.c)
target_link_libraries(jbussniff PRIVATE capture)
install(TARGETS jbussniff RUNTIME COMPONENT program)

# --print-lua prints these files, so they are compiled in. Each may use those before it.
set(lua_modules "")
foreach(module stored registry painter dissector)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS lua/${module}.lua)
    file(READ lua/${module}.lua digits HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped ${digits})
    string(APPEND lua_modules "{\"${module}\", \"${escaped}\"},\n")
endforeach()
file(CONFIGURE OUTPUT lua_modules.inc CONTENT "@lua_modules@" @ONLY)
set_source_files_properties(lua/script.c PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})

# A program that is built for another computer cannot run here.
if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(TARGET jbussniff POST_BUILD BYPRODUCTS ${PROJECT_BINARY_DIR}/jbus.lua
                       COMMAND jbussniff --print-lua > ${PROJECT_BINARY_DIR}/jbus.lua)
    install(FILES ${PROJECT_BINARY_DIR}/jbus.lua DESTINATION ${CMAKE_INSTALL_DATADIR}/jbussniff
            COMPONENT program)
endif()
