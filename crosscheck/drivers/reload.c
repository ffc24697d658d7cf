/* reload ROUNDS CASE: loads the binary, takes a few steps and unloads it, again and again. Prints the rounds. */
#include "run.h"

int main(int argc, char **argv) {
    uint64_t first = 0;
    int round = 0;
    REQUIRE(argc == 3);
    for (; round < atoi(argv[1]); round++) {
        Fmu *fmu = open_fmu(argv[2]);
        char binary[sizeof fmu->binary];
        Run run;
        start(&run, fmu);
        advance(&run, 3);
        const uint64_t digest = finish(&run);
        if (round == 0) first = digest;
        REQUIRE(digest == first);
        strcpy(binary, fmu->binary);
        close_fmu(fmu);
        REQUIRE(!dlopen(binary, RTLD_NOW | RTLD_NOLOAD));
    }
    printf("%d\n", round);
    return 0;
}
