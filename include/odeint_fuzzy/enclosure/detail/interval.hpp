#pragma once

#include <algorithm>
#include <boost/numeric/interval.hpp>
#include <cmath>
#include <limits>

// Intervals that round outwards without touching the rounding mode, across a change of which
// compilers fold and fuse. All they assume is that +, -, *, / and sqrt err by less than one unit in
// the last place, which holds in every mode and for a fused multiply-add.
namespace odeint_fuzzy::detail::proof {

// Bounds the relative error of one operation.
constexpr double roundoff = std::numeric_limits<double>::epsilon();
// Covers underflow, also where it flushes to zero. Its square is still normal, and so quick.
constexpr double tiny = 1e-150;

// Rounding towards zero turns an overflow into the largest double, so this much counts as one.
constexpr double huge = (std::numeric_limits<double>::max)() / 4;

inline double below(double rounded) {
  return rounded < -huge ? -HUGE_VAL : rounded - (2 * roundoff * std::abs(rounded) + tiny);
}
inline double above(double rounded) {
  return rounded > huge ? HUGE_VAL : rounded + (2 * roundoff * std::abs(rounded) + tiny);
}

// An upper bound on a sum of products of terms that are not negative, from its value as computed in
// fewer than 2^27 operations. Pad a product that may have overflowed before scaling it down.
inline double padded(double sum) {
  return sum > huge ? HUGE_VAL : sum * (1 + 0x1p-24) + tiny;
}

// Clang has no macro that tells.
inline bool reorders_arithmetic() {
  const volatile double unknown[] = {1e20, 1};
  const double large = unknown[0];
  return (large + unknown[1]) - large == 1;
}

struct outward_rounding {
  using unprotected_rounding = outward_rounding;

  template <class Exact>
  static double conv_down(const Exact& x) {
    return x;
  }
  template <class Exact>
  static double conv_up(const Exact& x) {
    return x;
  }
  static double add_down(double a, double b) { return below(a + b); }
  static double add_up(double a, double b) { return above(a + b); }
  static double sub_down(double a, double b) { return below(a - b); }
  static double sub_up(double a, double b) { return above(a - b); }
  static double mul_down(double a, double b) { return below(a * b); }
  static double mul_up(double a, double b) { return above(a * b); }
  static double div_down(double a, double b) { return below(a / b); }
  static double div_up(double a, double b) { return above(a / b); }
  static double sqrt_down(double a) { return below(std::sqrt(a)); }
  static double sqrt_up(double a) { return above(std::sqrt(a)); }
};

// An overflow ends in NaN, which Boost takes for the empty set and passes on. Its subset and hull
// would accept that, and so must not be given an unchecked interval.
using interval = boost::numeric::interval<
    double, boost::numeric::interval_lib::policies<
                outward_rounding, boost::numeric::interval_lib::checking_base<double>>>;

inline interval within(double radius) {
  return {-radius, radius};
}
inline bool is_bounded(const interval& x) {
  return std::abs(x.lower()) <= huge && std::abs(x.upper()) <= huge;
}
inline bool is_inside(const interval& x, const interval& outer) {
  return outer.lower() < x.lower() && x.upper() < outer.upper();
}

// Boost's hull would drop an empty operand, and with it an overflow.
inline interval either(const interval& x, const interval& y) {
  return empty(x) || empty(y) ? interval::empty() : hull(x, y);
}

// x lies within the radius of the centre.
inline double centre(const interval& x) {
  return x.lower() / 2 + x.upper() / 2;
}
inline double radius(const interval& x) {
  return above((std::max)(x.upper() - centre(x), centre(x) - x.lower()));
}

// Thrown where an argument cannot be shown to keep clear of a domain's edge or a kink.
struct unproved {
  const char* cause;
  interval argument;
};

} // namespace odeint_fuzzy::detail::proof
