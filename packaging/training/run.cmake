# Runs the counting copy on users' usual jobs. Each run adds to the counts.
file(REMOVE_RECURSE counted bus.pcapng capture dissectors)

function(run)
    execute_process(COMMAND ${ARGN} OUTPUT_QUIET ERROR_VARIABLE messages RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
        message(FATAL_ERROR "${ARGN}: ${status}\n${messages}"
                            "-DJBUSSNIFF_TRAIN=OFF builds the program without this step.")
    endif()
endfunction()

set(own ./counting_program -r bus.pcapng)
set(devices -d 1-4=sepam15 -d 5=wk6000)
run(./made_up_bus bus.pcap)
run(./counting_program -r bus.pcap -b 19200 -w bus.pcapng)
run(${own})
run(${own} -q --stats)
run(${own} -T json)
run(${own} ${devices})
run(${own} ${devices} -T csv --changes)
run(${own} ${devices} -q --report report.html)
file(REMOVE bus.pcap bus.pcapng report.html)
file(TOUCH counted)
