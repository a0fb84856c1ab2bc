#pragma once

// Refuses the compiler options that assume there is no NaN or no infinity, as they remove the
// library's checks.

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "odeint_fuzzy cannot see NaN or overflow under -ffast-math: add -fno-finite-math-only"
#elif defined(_M_FP_FAST)
#error "odeint_fuzzy cannot see NaN or overflow under /fp:fast: use /fp:precise"
#elif defined(__clang__)
#if __has_attribute(error)

namespace odeint_fuzzy::detail {

[[gnu::error("odeint_fuzzy cannot see NaN under -fno-honor-nans: add -fhonor-nans")]] void
refuse_no_nans();
[[gnu::error(
    "odeint_fuzzy cannot see overflow under -fno-honor-infinities: add -fhonor-infinities")]] void
refuse_no_infinities();

// No macro tells of clang's two options, but under them a test of an unknown x for NaN or infinity
// folds to a constant. The inner __builtin_constant_p, which is 0, has it folded even at -O0.
[[gnu::used]] inline void refuse_finite_math(double x) {
  if (__builtin_constant_p(
          __builtin_isunordered(x, static_cast<double>(__builtin_constant_p(x))))) {
    refuse_no_nans();
  }
  if (__builtin_constant_p(__builtin_fabs(x) ==
                           (__builtin_constant_p(x) ? 0.0 : __builtin_inf()))) {
    refuse_no_infinities();
  }
}

} // namespace odeint_fuzzy::detail

#endif
#endif
