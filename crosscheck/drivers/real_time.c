/* real_time CASE [allocate | log]: sets, steps and gets through a case while the kernel kills the process at any
 * system call but exit, and while every use of the heap is counted. For Linux with glibc.
 *
 * The second argument makes the FMU break a rule, to show that this is noticed. */
#define _DEFAULT_SOURCE
#include "run.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

enum { USED_THE_HEAP = 3 };

static volatile long heap_calls;

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

void *malloc(size_t size) { return heap_calls++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return heap_calls++, __libc_calloc(count, size); }
void *realloc(void *block, size_t size) { return heap_calls++, __libc_realloc(block, size); }
void *aligned_alloc(size_t alignment, size_t size) { return heap_calls++, __libc_memalign(alignment, size); }
int posix_memalign(void **block, size_t alignment, size_t size) { return !(*block = aligned_alloc(alignment, size)); }
void free(void *block) { heap_calls++, __libc_free(block); }

/* Stricter than seccomp's strict mode, which lets read and write through. */
static void forbid_system_calls(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL),
    };
    const struct sock_fprog filter = {COUNT(rules), rules};
    const struct rlimit no_core_file = {0, 0};
    REQUIRE(setrlimit(RLIMIT_CORE, &no_core_file) == 0);
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0);
}

int main(int argc, char **argv) {
    const char *breach = argc > 2 ? argv[2] : "";
    void *state = NULL;
    Run run;
    start(&run, open_fmu(argv[1]));
    forbid_system_calls();
    heap_calls = 0;
    while (run.steps < run.fmu->steps) {
        advance(&run, 1);
        OK(get_all(&run));
    }
    if (!strcmp(breach, "allocate")) OK(run.fmu->GetFMUState(run.c, &state));
    if (!strcmp(breach, "log")) take_step(&run, 0.0, -1.0);
    _Exit(heap_calls ? USED_THE_HEAP : 0);
}
