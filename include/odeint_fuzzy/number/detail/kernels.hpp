#pragma once

#include <odeint_fuzzy/number/detail/pack.hpp>

// Kaucher's interval arithmetic on packs. Each formula treats the two ends of a cut alike, so a
// crisp cut stays exactly crisp, and none loses a NaN.
namespace odeint_fuzzy::detail {

// a * b, which a compiler cannot fuse with a later sum. An expression then rounds alike whether it
// stays in the registers or passes through memory.
template <class Pack>
ODEINT_FUZZY_INLINE Pack times(const Pack& a, const Pack& b) {
  return Pack::of(static_cast<typename Pack::value_type>(ODEINT_FUZZY_EMPTY_SUM)) + a * b;
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack positive_part(const Pack& a) {
  return lane_max(Pack::of(0), a);
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack negative_part(const Pack& a) {
  return lane_min(Pack::of(0), a);
}

// `result`, but NaN where `source` is.
template <class Pack>
ODEINT_FUZZY_INLINE Pack with_nan_of(const Pack& source, const Pack& result) {
  const Pack zero = Pack::of(0);
  return if_less(source, Pack::of(1), result, if_less(zero, source, result, source));
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack smaller_ends(const Pack& a, const Pack& b) {
  return with_nan_of(a, lane_min(a, b));
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack larger_ends(const Pack& a, const Pack& b) {
  return with_nan_of(a, lane_max(a, b));
}

// End by end: not the fuzzy absolute value.
template <class Pack>
ODEINT_FUZZY_INLINE Pack magnitudes(const Pack& a) {
  return a.without_signs();
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack absolute_cuts(const Pack& a) {
  return larger_ends(positive_part(a), positive_part(-a).exchanged());
}

// For an `a` with no negative end.
template <class Pack>
ODEINT_FUZZY_INLINE Pack scaled(const Pack& a, const Pack& b) {
  return a * positive_part(b) + a.exchanged() * negative_part(b);
}

// Lakeyev's form, for any signs and any order of the ends. In it every end of both factors reaches
// a second argument of a min or a max, which is the one whose NaN is kept.
template <class Pack>
ODEINT_FUZZY_INLINE Pack general_product(const Pack& a, const Pack& b) {
  const Pack a_plus = positive_part(a);
  const Pack a_minus = negative_part(a);
  const Pack b_plus = positive_part(b);
  const Pack b_minus = negative_part(b);
  return lane_max((a_minus * b_minus).exchanged(), a_plus * b_plus) +
         lane_min(a_plus.exchanged() * b_minus, a_minus * b_plus.exchanged());
}

// Calls use(kernel) with the cheapest product that serves factors with these signs. All three give
// the same ends.
template <class Pack, class Use>
ODEINT_FUZZY_INLINE auto with_product(const Pack& a_signs, const Pack& b_signs, Use use) {
  if (!either_sign(a_signs, b_signs).any_negative()) {
    return use([](const Pack& a, const Pack& b) ODEINT_FUZZY_KERNEL { return times(a, b); });
  }
  if (!ODEINT_FUZZY_RARELY(a_signs.any_negative())) {
    return use([](const Pack& a, const Pack& b) ODEINT_FUZZY_KERNEL { return scaled(a, b); });
  }
  return use([](const Pack& a, const Pack& b)
                 ODEINT_FUZZY_KERNEL { return general_product(a, b); });
}

template <class Pack>
ODEINT_FUZZY_INLINE Pack product(const Pack& a, const Pack& b) {
  return with_product(a, b, [&](auto kernel) ODEINT_FUZZY_KERNEL { return kernel(a, b); });
}

// The quotient if no cut of `b` holds zero.
template <class Pack>
ODEINT_FUZZY_INLINE Pack quotient(const Pack& a, const Pack& b) {
  const Pack zero = Pack::of(0);
  const Pack dividend = if_less(b, zero, a.exchanged(), a);
  return with_nan_of(b, dividend / if_less(dividend, zero, b, b.exchanged()));
}

} // namespace odeint_fuzzy::detail
