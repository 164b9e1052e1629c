pkg_check_modules(WIRESHARK IMPORTED_TARGET wireshark>=4.0 glib-2.0)
if(NOT WIRESHARK_FOUND)
    message(NOTICE "Wireshark's headers are absent, so its plugin is left out. "
                   "On Debian, install libwireshark-dev and libglib2.0-dev.")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(jbus MODULE ${sources})
set_target_properties(jbus PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden)
target_link_libraries(jbus PRIVATE dissectors PkgConfig::WIRESHARK)

string(REGEX MATCH "^[0-9]+\\.[0-9]+" WIRESHARK_SERIES ${WIRESHARK_wireshark_VERSION})
configure_file(install-for-user.sh.in ${PROJECT_BINARY_DIR}/install-for-user.sh @ONLY)

# Wireshark looks only in its own folders, whatever our prefix is.
pkg_get_variable(wireshark_libdir wireshark libdir)
pkg_get_variable(wireshark_prefix wireshark prefix)
set(extcap_folder ${wireshark_libdir}/wireshark/extcap)
install(TARGETS jbus LIBRARY DESTINATION ${wireshark_libdir}/wireshark/plugins/${WIRESHARK_SERIES}/epan
        COMPONENT wireshark)
install(DIRECTORY profile/ DESTINATION ${wireshark_prefix}/share/wireshark/profiles/JBUS
        COMPONENT wireshark)
install(CODE "
    file(MAKE_DIRECTORY \$ENV{DESTDIR}${extcap_folder})
    file(CREATE_LINK \${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR}/jbussniff
         \$ENV{DESTDIR}${extcap_folder}/jbussniff SYMBOLIC)"
    COMPONENT wireshark)
