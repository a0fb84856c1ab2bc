#pragma once

// Without these two, a model's unqualified abs(t - 1) could be that of an int.
#include <math.h>   // NOLINT(modernize-deprecated-headers)
#include <stdlib.h> // NOLINT(modernize-deprecated-headers)

#include <cmath>
#include <limits>

// Scalar helpers that serve built-in and Boost.Multiprecision reals alike.
namespace odeint_fuzzy::detail {

template <class T>
T epsilon() {
  return std::numeric_limits<T>::epsilon();
}

template <class T>
T absolute(const T& x) {
  using std::abs;
  return abs(x);
}

template <class T>
bool is_finite(const T& x) {
  return absolute(x) <= (std::numeric_limits<T>::max)();
}

template <class T>
bool is_nan(const T& x) {
  using std::isnan;
  return isnan(x);
}

template <class T>
bool is_whole(const T& x) {
  using std::floor;
  return is_finite(x) && floor(x) == x;
}

// Unlike std::max and std::min, these two keep a NaN in either argument.
template <class T>
T larger(const T& a, const T& b) {
  return a < b || is_nan(b) ? b : a;
}

template <class T>
T smaller(const T& a, const T& b) {
  return b < a || is_nan(b) ? b : a;
}

// Exact at both ends and when a == b, and never outside [a, b].
template <class T>
T interpolate(const T& a, const T& b, const T& fraction) {
  if (a == b || fraction <= 0) {
    return a;
  }
  if (fraction >= 1) {
    return b;
  }
  const T span = b - a;
  return is_finite(span) ? T(a + fraction * span) : T(a * (1 - fraction) + b * fraction);
}

} // namespace odeint_fuzzy::detail
