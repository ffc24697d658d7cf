/* host CASE NAME RESOURCES CATEGORY: makes an instance with that name and resource location in the environment's
 * locale, asks for an unknown log category, then runs the case. Prints 0.5, the run's digest, and 0.5 again. */
#include "run.h"

#include <locale.h>

int main(int argc, char **argv) {
    REQUIRE(argc == 5);
    Run run = cosimulation(open_fmu(argv[1]));
    const char *category = argv[4];
    REQUIRE(setlocale(LC_ALL, ""));
    printf("%g\n", 0.5);
    instantiate(&run, argv[2], argv[3]);
    OK(run.fmu->SetDebugLogging(run.c, 1, 1, &category));
    initialize(&run);
    advance(&run, run.fmu->steps / 2);
    const Saved saved = save(&run);
    OK(restore(&run, saved));
    advance(&run, run.fmu->steps / 2);
    printf("%llx\n", (unsigned long long)finish(&run));
    printf("%g\n", 0.5);
    return 0;
}
