/* Lets the loops over matrices use the processor's widest vectors. They neither fuse nor reorder operations, so the
 * results are the same to the last bit. */
#ifndef BIOFMU_VECTORS_H
#define BIOFMU_VECTORS_H

#include "biofmu_model.h"

#ifdef __GNUC__
#define INLINED inline __attribute__((always_inline))
#else
#define INLINED inline
#endif

/* With few states, loops over the constant tables become straight code. More would cost the compiler too much. */
#define IS_TINY (N_STATES <= 8)
#if IS_TINY
#define UNROLLED_IF_TINY UNROLLED
#else
#define UNROLLED_IF_TINY
#endif

/* The most doubles in a vector. A build may set 2 or 4, to keep off AVX or AVX-512. */
#if !defined __clang__ || !defined __x86_64__
#undef BIOFMU_VECTOR
#define BIOFMU_VECTOR 2
#elif !defined BIOFMU_VECTOR
#define BIOFMU_VECTOR 8
#endif

/* AVX-512 brings fused operations, which clang would use in a build without -ffp-contract=off. */
#if BIOFMU_VECTOR > 4
#pragma STDC FP_CONTRACT OFF
#endif

/* DISPATCHED makes the function `name` of the inlined `name_with`. The first parameter of both is `vector`.
 * MSVC hands __VA_ARGS__ on to another macro as one argument, so it must never fill named parameters. */
#define VERSION(size, features, name, parameters, ...) \
    static GENERAL __attribute__((target(features))) void name##_##size parameters { \
        (void)vector, name##_with(size, __VA_ARGS__); \
    }
#define PLAIN(hint, name, parameters, ...) \
    static hint void name parameters { (void)vector, name##_with(2, __VA_ARGS__); }

#if BIOFMU_VECTOR == 2
#define DISPATCHED(name, parameters, ...) PLAIN(GENERAL, name, parameters, __VA_ARGS__)
#elif BIOFMU_VECTOR == 4 || IS_TINY
#define DISPATCHED(name, parameters, ...) \
    VERSION(4, "avx", name, parameters, __VA_ARGS__) \
    static GENERAL void name parameters { vector >= 4 ? name##_4(4, __VA_ARGS__) : name##_with(2, __VA_ARGS__); }
#else
#if __clang_major__ >= 18 && __clang_major__ <= 21
#define AVX512 "avx512f,evex512"
#else
#define AVX512 "avx512f"
#endif
#define DISPATCHED(name, parameters, ...) \
    VERSION(4, "avx", name, parameters, __VA_ARGS__) \
    VERSION(8, AVX512, name, parameters, __VA_ARGS__) \
    static GENERAL void name parameters { \
        if (vector == 8) name##_8(8, __VA_ARGS__); \
        else if (vector == 4) name##_4(4, __VA_ARGS__); \
        else name##_with(2, __VA_ARGS__); \
    }
#endif

/* Large matrices choose their code at each operation. Tiny ones choose once, for a whole run of inlined ones. */
#if IS_TINY
#define OPERATION(name, parameters, ...) PLAIN(INLINED, name, parameters, __VA_ARGS__)
#define RUN_OF_OPERATIONS DISPATCHED
#else
#define OPERATION DISPATCHED
#define RUN_OF_OPERATIONS(name, parameters, ...) PLAIN(GENERAL, name, parameters, __VA_ARGS__)
#endif

/* The processor must have the registers, and the operating system must save them. Those from before VBMI2 lower their
 * clock for AVX-512, which would slow the host. */
static int widest_vector(void) {
#if BIOFMU_VECTOR > 2
    const unsigned avx_and_xgetbv = 3u << 27, avx_registers = 0x6, avx512_registers = 0xe6;
    unsigned a = 1, b, c = 0, d, saved;
    __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
    if ((c & avx_and_xgetbv) != avx_and_xgetbv) return 2;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & avx_registers) != avx_registers) return 2;
    if (BIOFMU_VECTOR == 4 || IS_TINY || (saved & avx512_registers) != avx512_registers) return 4;
    const unsigned avx512f = 1u << 16, vbmi2 = 1u << 6;
    a = 7, c = 0;
    __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
    return b & avx512f && c & vbmi2 ? 8 : 4;
#else
    return 2;
#endif
}

#endif
