pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
# What is on the PATH can be a version manager's script, which is slow to start.
execute_process(COMMAND ${Python3_EXECUTABLE} -c "import sys; print(sys.executable, end='')"
                OUTPUT_VARIABLE python)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Each unit/test_NAME.c is a cmocka program. The other files there are their helpers.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB unit_helpers CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_helpers EXCLUDE REGEX "/test_[^/]*\\.c$")
add_library(unit_helpers STATIC ${unit_helpers})
target_link_libraries(unit_helpers PUBLIC capture PkgConfig::CMOCKA)
foreach(source ${unit_tests})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE unit_helpers)
    string(REPLACE "test_" "unit/" title ${name})
    add_test(NAME ${title} COMMAND ${name})
endforeach()

# Each e2e/test_NAME.py drives the built program as its user would.
# The search for leaks doubles a short run, so CI makes it in one suite for each reader and view.
set(checked_for_leaks
    "alarms|edited_captures|foreign_captures|live|logic_files|logs_tcp|map_formats|network|registers|report")
file(GLOB end_to_end_tests CONFIGURE_DEPENDS e2e/test_*.py)
foreach(script ${end_to_end_tests})
    get_filename_component(name ${script} NAME_WE)
    string(REPLACE "test_" "e2e/" title ${name})
    add_test(NAME ${title} COMMAND ${python} -X pycache_prefix=${CMAKE_CURRENT_BINARY_DIR}/pycache
                                   ${script})
    set_tests_properties(${title} PROPERTIES
        ENVIRONMENT "JBUSSNIFF_BUILD=${PROJECT_BINARY_DIR};JBUSSNIFF_SANITIZED=${JBUSSNIFF_SANITIZE}"
        SKIP_RETURN_CODE 77 TIMEOUT 400)
    if(JBUSSNIFF_STRICT AND NOT name MATCHES "^test_(${checked_for_leaks})$")
        set_property(TEST ${title} APPEND PROPERTY ENVIRONMENT LSAN_OPTIONS=detect_leaks=0)
    endif()
endforeach()
# The longest start first, so that no core idles at the end.
set_tests_properties(e2e/installed e2e/ftdi e2e/wireshark e2e/lua e2e/watch PROPERTIES COST 100)

# Peers that the tests and the benchmark run.
pkg_check_modules(MODBUS REQUIRED IMPORTED_TARGET libmodbus)
add_executable(modbus_slave e2e/modbus_slave.c)
target_link_libraries(modbus_slave PRIVATE PkgConfig::MODBUS)
add_executable(modbus_master e2e/modbus_master.c)
target_link_libraries(modbus_master PRIVATE PkgConfig::MODBUS)
pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
add_executable(bare_listen bench/bare_listen.c)
add_executable(bare_read bench/bare_read.c)
target_link_libraries(bare_read PRIVATE PkgConfig::PCAP)
