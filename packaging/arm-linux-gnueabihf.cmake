# 32-bit ARM. With only the cross compiler installed, this compiles the `dissectors` and `capture`
# libraries. To link the program, add Debian's armhf architecture and its -dev packages, and set
# PKG_CONFIG=arm-linux-gnueabihf-pkg-config.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_C_COMPILER arm-linux-gnueabihf-gcc)
