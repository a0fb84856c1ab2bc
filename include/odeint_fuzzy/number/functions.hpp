#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/arithmetic.hpp>
#include <odeint_fuzzy/number/detail/ranges.hpp>

// The range of each function on each cut, found by ADL. A reversed cut gives the range on its hull,
// reversed, which is the continuous extension.
namespace odeint_fuzzy {
namespace detail {

template <class U, class V>
using if_either_is_number = std::enable_if_t<is_number<U> || is_number<V>, int>;

// The lower end of [a, b]^[p, q], or with both cuts exchanged the upper one. It is exp([p, q] log
// [a, b]) with Kaucher's product in Lakeyev's form, written in powers so that a base may be zero.
template <class T>
T lower_power(const T& a, const T& b, const T& p, const T& q) {
  using std::pow;
  const T zero = 0;
  const T one = 1;
  return larger<T>(pow(larger(a, one), larger(p, zero)), pow(smaller(b, one), smaller(q, zero))) *
         smaller<T>(pow(smaller(a, one), larger(q, zero)), pow(larger(b, one), smaller(p, zero)));
}

} // namespace detail

/// exp, expm1, log, log2, log10, log1p, sqrt, cbrt, sin, cos, tan, asin, acos, atan, sinh, cosh,
/// tanh and erf. A cut that leaves the domain or holds a pole is a std::domain_error.
#define ODEINT_FUZZY_FUNCTION(name, ...)                                   \
  template <class T, std::size_t L>                                        \
  fuzzy_number<T, L> name(const fuzzy_number<T, L>& u) {                   \
    return detail::nested_range(detail::elementary::name##_function{}, u); \
  }
ODEINT_FUZZY_ELEMENTARY(ODEINT_FUZZY_FUNCTION)
#undef ODEINT_FUZZY_FUNCTION

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> abs(const fuzzy_number<T, L>& u) {
  return detail::transform(
      [](const auto& x) ODEINT_FUZZY_KERNEL { return detail::absolute_cuts(x); }, u);
}

/// Never negative, and so narrower than u * u on a cut that holds zero.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> square(const fuzzy_number<T, L>& u) {
  return detail::transform([](const auto& x) ODEINT_FUZZY_KERNEL { return detail::times(x, x); },
                           abs(u));
}

/// For a generic system that runs on reals.
template <class T, std::enable_if_t<std::is_floating_point_v<T>, int> = 0>
constexpr T square(T x) {
  return x * x;
}

/// A whole exponent, of any type, takes any base. Other exponents need a base that is not negative.
/// A negative exponent needs a base without zero.
template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L> pow(const fuzzy_number<T, L>& u, const Scalar& exponent) {
  using std::fmod, std::pow;
  const T p = static_cast<T>(exponent);
  if (p == 2) {
    return square(u);
  }
  if (detail::is_nan(p)) {
    return u + p;
  }
  if (!detail::is_whole(p)) {
    detail::require_ends("pow: fractional power", detail::elementary::not_negative, u);
  }
  if (p < 0) {
    detail::require_no_zero(u, "pow: negative power of a cut that holds zero");
  }
  const bool is_even = fmod(p, T(2)) == 0;
  return detail::transform_cuts(is_even ? abs(u) : u, [&](T& lower, T& upper) {
    for (T* end : {&lower, &upper}) {
      *end = detail::is_nan(*end) ? *end : T(pow(*end, p));
    }
    if (p < 0) {
      std::swap(lower, upper);
    }
  });
}

/// A crisp whole exponent takes any base. Others need a base that is not negative, and that is
/// positive on each level where the exponent has a negative end. As in std::pow, 0^0 is 1.
template <class T, std::size_t L>
ODEINT_FUZZY_OUTLINE fuzzy_number<T, L> pow(const fuzzy_number<T, L>& base,
                                            const fuzzy_number<T, L>& exponent) {
  const auto u = detail::on_common_grid(base, exponent);
  // Each level goes by its own exponent alone, so a slice gets the bits of the whole number.
  std::size_t level = 0;
  return detail::transform_cuts(u, [&](T& lower, T& upper) {
    const std::size_t j = level++;
    const T a = lower;
    const T b = upper;
    const T p = exponent.lower(j);
    const T q = exponent.upper(j);
    if (detail::is_nan(detail::smaller(a, b)) || detail::is_nan(detail::smaller(p, q))) {
      lower = upper = std::numeric_limits<T>::quiet_NaN();
      return;
    }
    const bool is_whole = p == q && detail::is_whole(p);
    const bool is_negative = !is_whole && (a < 0 || b < 0);
    const bool holds_zero = (std::min)(a, b) <= 0 && (std::max)(a, b) >= 0;
    if (is_negative || (holds_zero && (p < 0 || q < 0))) {
      detail::fail<std::domain_error>(
          is_negative ? "pow: fractional power of a cut with a negative end"
                      : "pow: negative power of a cut that holds zero",
          ": [", a, ", ", b, "] to the [", p, ", ", q, "] at alpha = ", u.alpha(j));
    }
    if (is_whole) {
      fuzzy_number<T, 2> cut;
      cut.set_ends(0, a, b);
      cut.set_ends(1, a, b);
      cut = pow(cut, p);
      lower = cut.lower(0);
      upper = cut.upper(0);
      return;
    }
    lower = detail::lower_power(a, b, p, q);
    upper = detail::lower_power(b, a, q, p);
  });
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L> pow(const Scalar& base, const fuzzy_number<T, L>& exponent) {
  return pow(fuzzy_number<T, L>() + base, exponent);
}

// The parentheses keep the min and max macros of windows.h away.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L>(min)(const fuzzy_number<T, L>& u,
                                            const fuzzy_number<T, L>& v) {
  return detail::transform([](const auto& x, const auto& y)
                               ODEINT_FUZZY_KERNEL { return detail::smaller_ends(x, y); },
                           u, v);
}

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L>(max)(const fuzzy_number<T, L>& u,
                                            const fuzzy_number<T, L>& v) {
  return detail::transform([](const auto& x, const auto& y)
                               ODEINT_FUZZY_KERNEL { return detail::larger_ends(x, y); },
                           u, v);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L>(min)(const fuzzy_number<T, L>& u, const Scalar& s) {
  return (min)(u, fuzzy_number<T, L>() + s);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L>(min)(const Scalar& s, const fuzzy_number<T, L>& u) {
  return (min)(u, s);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L>(max)(const fuzzy_number<T, L>& u, const Scalar& s) {
  return (max)(u, fuzzy_number<T, L>() + s);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
fuzzy_number<T, L>(max)(const Scalar& s, const fuzzy_number<T, L>& u) {
  return (max)(u, s);
}

/// The names of <cmath> for abs, min and max. Unlike there, a NaN is kept.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> fabs(const fuzzy_number<T, L>& u) {
  return abs(u);
}

template <class U, class V, detail::if_either_is_number<U, V> = 0>
ODEINT_FUZZY_INLINE auto fmin(const U& u, const V& v) -> decltype((min)(u, v)) {
  return (min)(u, v);
}

template <class U, class V, detail::if_either_is_number<U, V> = 0>
ODEINT_FUZZY_INLINE auto fmax(const U& u, const V& v) -> decltype((max)(u, v)) {
  return (max)(u, v);
}

template <class U, class V, detail::if_either_is_number<U, V> = 0>
auto hypot(const U& u, const V& v) -> decltype(u + v) {
  using number = decltype(u + v);
  const number sizes = abs(number() + v);
  std::size_t level = 0;
  return detail::transform_cuts(detail::on_common_grid(abs(number() + u), sizes),
                                [&](auto& lower, auto& upper) {
                                  using std::hypot;
                                  // std::hypot takes an infinity over a NaN.
                                  const auto length = [](const auto& a, const auto& b) {
                                    return detail::is_nan(a + b) ? a + b : hypot(a, b);
                                  };
                                  lower = length(lower, sizes.lower(level));
                                  upper = length(upper, sizes.upper(level++));
                                });
}

/// True if every end is finite.
template <class T, std::size_t L>
bool isfinite(const fuzzy_number<T, L>& u) {
  return detail::is_finite(detail::magnitude(u));
}

} // namespace odeint_fuzzy
