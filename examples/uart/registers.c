/* XieXie has no raw addresses. These two are all the C that a driver needs. */
#include <stdint.h>

uint32_t readRegister(uint32_t address) { return *(volatile uint32_t*)address; }

void writeRegister(uint32_t address, uint32_t value) { *(volatile uint32_t*)address = value; }
