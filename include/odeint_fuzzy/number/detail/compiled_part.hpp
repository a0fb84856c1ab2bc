#pragma once

// Most of what a program compiles does not depend on its model. Under ODEINT_FUZZY_COMPILED that
// comes, for double, from the one file with ODEINT_FUZZY_COMPILING: see cmake/precompile.cmake.
// ODEINT_FUZZY_INSTANCE names a template that stands there, and ODEINT_FUZZY_API marks a function
// whose body is seen only if ODEINT_FUZZY_HAS_BODIES.
#if defined(ODEINT_FUZZY_COMPILING)
#define ODEINT_FUZZY_INSTANCE(...) template __VA_ARGS__;
// Weak, as a program may link that file twice: its own, and that of an OBJECT library.
#if defined(__GNUC__) && !defined(_WIN32)
#define ODEINT_FUZZY_API __attribute__((weak))
#else
#define ODEINT_FUZZY_API
#endif
#define ODEINT_FUZZY_HAS_BODIES 1
#elif defined(ODEINT_FUZZY_COMPILED)
#define ODEINT_FUZZY_INSTANCE(...) extern template __VA_ARGS__;
#define ODEINT_FUZZY_API
#define ODEINT_FUZZY_HAS_BODIES 0
#else
#define ODEINT_FUZZY_INSTANCE(...)
#define ODEINT_FUZZY_API inline
#define ODEINT_FUZZY_HAS_BODIES 1
#endif
