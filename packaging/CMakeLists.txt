install(FILES jbussniff.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES jbussniff.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME jbussniff COMPONENT program)
install(FILES ../README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT program)
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT program)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT program)

# Two packages, so that a small gateway needs no Wireshark.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The jbussniff maintainers")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME jbussniff)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS jbussniff-wireshark)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
    "Listens to a serial bus without transmitting, decodes it, and says what is wrong.")
set(CPACK_DEBIAN_WIRESHARK_PACKAGE_NAME jbussniff-wireshark)
set(CPACK_DEBIAN_WIRESHARK_PACKAGE_DEPENDS "jbussniff (= ${PROJECT_VERSION}), wireshark | tshark")
set(CPACK_DEBIAN_WIRESHARK_DESCRIPTION
    "The Wireshark plugin, the capture interface and a ready profile.")
include(CPack)
