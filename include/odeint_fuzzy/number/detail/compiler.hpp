#pragma once

#include <odeint_fuzzy/number/detail/fast_math_guard.hpp>

// Arithmetic must be inlined into the user's right-hand side even at -O2, or every operator would
// pass its result through memory. Debug builds are left alone, so that they compile quickly.
// KERNEL is the same for a lambda. FLATTEN draws the user's system into a loop of the library.
// GCC stops at any function of which it has made a specialised copy, so GATHER first takes in the
// system and its helpers, and is never copied.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define ODEINT_FUZZY_INLINE __attribute__((always_inline)) inline
#define ODEINT_FUZZY_KERNEL __attribute__((always_inline))
#if defined(__clang__)
#define ODEINT_FUZZY_FLATTEN __attribute__((flatten, noinline))
#define ODEINT_FUZZY_GATHER ODEINT_FUZZY_INLINE
#else
#define ODEINT_FUZZY_FLATTEN __attribute__((flatten, noinline, noclone))
#define ODEINT_FUZZY_GATHER __attribute__((flatten, noclone))
#endif
#define ODEINT_FUZZY_UNROLL _Pragma("GCC unroll 4")
#define ODEINT_FUZZY_IS_OPTIMISED true
#else
#define ODEINT_FUZZY_INLINE inline
#define ODEINT_FUZZY_KERNEL
#define ODEINT_FUZZY_FLATTEN
#define ODEINT_FUZZY_GATHER inline
#define ODEINT_FUZZY_UNROLL
#define ODEINT_FUZZY_IS_OPTIMISED false
#endif

#if defined(__GNUC__)
#define ODEINT_FUZZY_OUTLINE __attribute__((noinline))
#define ODEINT_FUZZY_COLD __attribute__((noinline, cold))
#define ODEINT_FUZZY_RARELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#else
#define ODEINT_FUZZY_OUTLINE
#define ODEINT_FUZZY_COLD
#define ODEINT_FUZZY_RARELY(condition) (condition)
#endif

// What a sum of products starts from. In a b + c d a compiler fuses whichever product it likes, and
// may choose otherwise for the threaded copy of a loop; 0 + a b + c d leaves it no choice. Where
// nothing is fused, -0 drops out at no cost.
#if defined(__FP_FAST_FMA)
#define ODEINT_FUZZY_EMPTY_SUM 0.0
#else
#define ODEINT_FUZZY_EMPTY_SUM (-0.0)
#endif
