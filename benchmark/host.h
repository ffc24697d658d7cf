/* Loads an FMU's binary, of FMI 3 if FMI_VERSION is 3 and else of FMI 2. Linux only. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(int condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
}

static void bind(void *library, const char *name, void *function) {
    void *symbol = dlsym(library, name);
    require(symbol != NULL, name);
    memcpy(function, &symbol, sizeof symbol);
}

static void *open_library(const char *file) {
    void *library = dlopen(file, RTLD_NOW);
    require(library != NULL, library ? "" : dlerror());
    return library;
}

#if FMI_VERSION == 3
#include "host3.h"
#else
#include "host2.h"
#endif
