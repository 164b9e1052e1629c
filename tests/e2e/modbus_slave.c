/* An independent peer: libmodbus as station 9. Usage: modbus_slave PORT */
#include <errno.h>
#include <modbus.h>
#include <stdio.h>

enum { ITEMS = 2000 };

int main(int count, char **arguments)
{
    modbus_t *const line = count == 2 ? modbus_new_rtu(arguments[1], 19200, 'N', 8, 1) : NULL;
    modbus_mapping_t *const memory = modbus_mapping_new(ITEMS, ITEMS, ITEMS, ITEMS);
    if (line == NULL || memory == NULL || modbus_set_slave(line, 9) != 0 ||
        modbus_connect(line) != 0) {
        perror("modbus_slave");
        return 1;
    }
    for (unsigned i = 0; i < ITEMS; i++) {
        memory->tab_bits[i] = i % 3 == 0;
        memory->tab_input_bits[i] = i % 5 < 2;
        memory->tab_registers[i] = (uint16_t)(i * 40503U);
        memory->tab_input_registers[i] = (uint16_t)(i * i);
    }
    puts("ready");
    (void)fflush(stdout);
    uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
    for (int length = 0;
         (length = modbus_receive(line, request)) >= 0 || errno >= MODBUS_ENOBASE;) {
        if (length > 0) {
            modbus_reply(line, request, length, memory);
        }
    }
    modbus_mapping_free(memory);
    modbus_free(line);
    return 0;
}
