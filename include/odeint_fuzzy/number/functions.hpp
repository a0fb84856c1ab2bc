#pragma once

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/arithmetic.hpp>

// The range of each function on each cut, found by ADL. A reversed cut gives the range on its hull,
// reversed, which is the continuous extension.
namespace odeint_fuzzy {
namespace detail {

template <class Number, class Function>
Number rising(const Number& u, Function f) {
  return transform_cuts(u, [&](auto& lower, auto& upper) {
    lower = f(lower);
    upper = f(upper);
  });
}

// `outside` tells an end that is not in the domain. No NaN is: the stepper reports those.
template <class Number, class Predicate>
void require_ends(const char* what, const Number& u, Predicate outside) {
  bool any = false;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    any = any || outside(u.lower(j)) || outside(u.upper(j));
  }
  if (any) {
    refuse_cuts(what, u, [&](const auto& a, const auto& b) { return outside(a) || outside(b); });
  }
}

// A sine or cosine with a crest at `crest` turns. Boost.Interval's cos is not used: it reduces its
// argument by an interval for pi, which gives a crisp cut a width.
template <class Number, class T, class Function>
Number wave(const Number& u, const T& crest, Function f) {
  return transform_cuts(u, [&](T& lower, T& upper) {
    const bool reversed = upper < lower;
    T& low = reversed ? upper : lower;
    T& high = reversed ? lower : upper;
    const auto passes = [&](const T& turns) {
      using std::floor;
      const T period = boost::math::constants::two_pi<T>();
      return floor(T(low / period - turns)) < floor(T(high / period - turns));
    };
    const T a = f(low);
    const T b = f(high);
    if (is_nan(a) || is_nan(b)) {
      low = high = a + b;
      return;
    }
    const T least = passes(crest + T(0.5)) ? T(-1) : (std::min)(a, b);
    high = passes(crest) ? T(1) : (std::max)(a, b);
    low = least;
  });
}

template <class Number>
bool is_crisp_and_whole(const Number& u) {
  bool is_crisp = true;
  for (std::size_t j = 0; is_crisp && j < u.levels(); ++j) {
    is_crisp = u.lower(j) == u.lower(0) && u.upper(j) == u.lower(0);
  }
  return is_crisp && is_whole(u.lower(0));
}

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

template <class T, std::size_t L>
fuzzy_number<T, L> exp(const fuzzy_number<T, L>& u) {
  using std::exp;
  return detail::rising(u, [](const T& x) -> T { return exp(x); });
}

template <class T, std::size_t L>
fuzzy_number<T, L> log(const fuzzy_number<T, L>& u) {
  using std::log;
  detail::require_ends("log of a cut that is not positive", u, [](const T& x) { return x <= 0; });
  return detail::rising(u, [](const T& x) -> T { return log(x); });
}

template <class T, std::size_t L>
fuzzy_number<T, L> sqrt(const fuzzy_number<T, L>& u) {
  using std::sqrt;
  detail::require_ends("sqrt of a cut with a negative end", u, [](const T& x) { return x < 0; });
  return detail::rising(u, [](const T& x) -> T { return sqrt(x); });
}

template <class T, std::size_t L>
fuzzy_number<T, L> tanh(const fuzzy_number<T, L>& u) {
  using std::tanh;
  return detail::rising(u, [](const T& x) -> T { return tanh(x); });
}

template <class T, std::size_t L>
fuzzy_number<T, L> sin(const fuzzy_number<T, L>& u) {
  using std::sin;
  return detail::wave(u, T(0.25), [](const T& x) -> T { return sin(x); });
}

template <class T, std::size_t L>
fuzzy_number<T, L> cos(const fuzzy_number<T, L>& u) {
  using std::cos;
  return detail::wave(u, T(0), [](const T& x) -> T { return cos(x); });
}

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> abs(const fuzzy_number<T, L>& u) {
  return detail::transform(
      [](const auto& x) ODEINT_FUZZY_KERNEL { return detail::absolute_cuts(x); }, u);
}

/// Never negative, and so narrower than u * u on a cut that holds zero.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> square(const fuzzy_number<T, L>& u) {
  return detail::transform([](const auto& x) ODEINT_FUZZY_KERNEL { return x * x; }, abs(u));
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
    detail::require_ends("fractional power of a cut with a negative end", u,
                         [](const T& x) { return x < 0; });
  }
  if (p < 0) {
    detail::require_no_zero(u);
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
fuzzy_number<T, L> pow(const fuzzy_number<T, L>& base, const fuzzy_number<T, L>& exponent) {
  const auto u = detail::on_common_grid(base, exponent);
  if (detail::is_crisp_and_whole(exponent)) {
    return pow(u, exponent.lower(0));
  }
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
    const bool is_negative = a < 0 || b < 0;
    if (is_negative || ((a == 0 || b == 0) && (p < 0 || q < 0))) {
      detail::fail<std::domain_error>(is_negative ? "fractional power of a cut with a negative end"
                                                  : "negative power of a cut that holds zero",
                                      ": [", a, ", ", b, "] to the [", p, ", ", q,
                                      "] at alpha = ", u.alpha(j));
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

} // namespace odeint_fuzzy
