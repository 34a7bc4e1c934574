/* Stands in for libFuzzer: runs a target once on each file that is named. */
#include "tests/fuzz/fuzz.h"

#include <stdio.h>

int main(int argc, char **argv) {
    static uint8_t bytes[1 << 16];
    require(argc > 1, "there are seeds");
    for (int k = 1; k < argc; k++) {
        FILE *file = fopen(argv[k], "rb");
        require(file != NULL, "a seed can be read");
        size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        LLVMFuzzerTestOneInput(bytes, size);
    }
    return 0;
}
