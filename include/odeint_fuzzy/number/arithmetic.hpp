#pragma once

#include <cstddef>
#include <stdexcept>

#include <odeint_fuzzy/number/detail/kernels.hpp>
#include <odeint_fuzzy/number/detail/transform.hpp>

// Fuzzy arithmetic: interval arithmetic on each cut, so -[a, b] = [-b, -a] and u - u is not zero.
// Every operator returns a finished number, so a stored `auto` result refers to nothing.
namespace odeint_fuzzy {
namespace detail {

template <class Number>
ODEINT_FUZZY_INLINE void require_no_zero(const Number& divisor,
                                         const char* what = "division by a cut that holds zero") {
  using pack = pack_of<Number>;
  const pack zero = pack::of(0);
  pack suspects = zero;
  scan(divisor, [&](const pack& x) ODEINT_FUZZY_KERNEL {
    suspects = either_sign(suspects, if_less(zero, x * x.exchanged(), zero, pack::of(-1)));
  });
  if (ODEINT_FUZZY_RARELY(suspects.any_negative())) {
    refuse_cuts(what, Number(divisor), [](const auto& a, const auto& b) {
      return (a <= 0 && b >= 0) || (a >= 0 && b <= 0);
    });
  }
}

// Negative in some lane if an end is.
template <class Number>
ODEINT_FUZZY_INLINE pack_of<Number> signs_of(const Number& u) {
  auto signs = pack_of<Number>::of(0);
  scan(u, [&](const auto& x) ODEINT_FUZZY_KERNEL { signs = either_sign(signs, x); });
  return signs;
}

} // namespace detail

template <class T, std::size_t L>
fuzzy_number<T, L> operator+(const fuzzy_number<T, L>& u) {
  return u;
}

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator-(const fuzzy_number<T, L>& u) {
  return detail::transform([](const auto& x) ODEINT_FUZZY_KERNEL { return -x.exchanged(); }, u);
}

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator+(const fuzzy_number<T, L>& u,
                                                 const fuzzy_number<T, L>& v) {
  return detail::transform([](const auto& x, const auto& y) ODEINT_FUZZY_KERNEL { return x + y; },
                           u, v);
}

template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator-(const fuzzy_number<T, L>& u,
                                                 const fuzzy_number<T, L>& v) {
  return detail::transform(
      [](const auto& x, const auto& y) ODEINT_FUZZY_KERNEL { return x - y.exchanged(); }, u, v);
}

/// Fastest when the factors, or at least the left one, have no negative end.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator*(const fuzzy_number<T, L>& u,
                                                 const fuzzy_number<T, L>& v) {
  if constexpr (L != detail::run_time_levels && sizeof(u) <= detail::line_bytes) {
    // One test of signs serves a whole line.
    decltype(u + v) result = detail::access::result_for(u, v);
    detail::with_product(detail::signs_of(u), detail::signs_of(v),
                         [&](auto kernel)
                             ODEINT_FUZZY_KERNEL { detail::fill(result, kernel, u, v); });
    return result;
  } else {
    return detail::transform([](const auto& x, const auto& y)
                                 ODEINT_FUZZY_KERNEL { return detail::product(x, y); },
                             u, v);
  }
}

/// Throws std::domain_error if a cut of v holds zero.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator/(const fuzzy_number<T, L>& u,
                                                 const fuzzy_number<T, L>& v) {
  detail::require_no_zero(v);
  return detail::transform([](const auto& x, const auto& y)
                               ODEINT_FUZZY_KERNEL { return detail::quotient(x, y); },
                           u, v);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator+(const fuzzy_number<T, L>& u, const Scalar& s) {
  const auto shift = detail::pack_of<fuzzy_number<T, L>>::of(static_cast<T>(s));
  return detail::transform([&](const auto& x) ODEINT_FUZZY_KERNEL { return x + shift; }, u);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator+(const Scalar& s, const fuzzy_number<T, L>& u) {
  return u + s;
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator-(const fuzzy_number<T, L>& u, const Scalar& s) {
  return u + -static_cast<T>(s);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator-(const Scalar& s, const fuzzy_number<T, L>& u) {
  const auto from = detail::pack_of<fuzzy_number<T, L>>::of(static_cast<T>(s));
  return detail::transform([&](const auto& x) ODEINT_FUZZY_KERNEL { return from - x.exchanged(); },
                           u);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator*(const fuzzy_number<T, L>& u, const Scalar& s) {
  const auto factor = detail::pack_of<fuzzy_number<T, L>>::of(static_cast<T>(s));
  const bool turns = static_cast<T>(s) < 0;
  return detail::transform(
      [&](const auto& x)
          ODEINT_FUZZY_KERNEL { return detail::times(turns ? x.exchanged() : x, factor); },
      u);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator*(const Scalar& s, const fuzzy_number<T, L>& u) {
  return u * s;
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator/(const fuzzy_number<T, L>& u, const Scalar& s) {
  if (static_cast<T>(s) == 0) {
    detail::fail<std::domain_error>("division of a fuzzy number by the scalar 0");
  }
  const auto divisor = detail::pack_of<fuzzy_number<T, L>>::of(static_cast<T>(s));
  const bool turns = static_cast<T>(s) < 0;
  return detail::transform(
      [&](const auto& x) ODEINT_FUZZY_KERNEL { return (turns ? x.exchanged() : x) / divisor; }, u);
}

template <class T, std::size_t L, class Scalar, detail::if_scalar_for<Scalar, T> = 0>
ODEINT_FUZZY_INLINE fuzzy_number<T, L> operator/(const Scalar& s, const fuzzy_number<T, L>& u) {
  detail::require_no_zero(u);
  const auto dividend = detail::pack_of<fuzzy_number<T, L>>::of(static_cast<T>(s));
  const bool turns = static_cast<T>(s) >= 0;
  return detail::transform(
      [&](const auto& x) ODEINT_FUZZY_KERNEL { return dividend / (turns ? x.exchanged() : x); }, u);
}

template <class T, std::size_t L, class Operand>
ODEINT_FUZZY_INLINE auto operator+=(fuzzy_number<T, L>& u, const Operand& v)
    -> decltype(u = u + v) {
  return u = u + v;
}

template <class T, std::size_t L, class Operand>
ODEINT_FUZZY_INLINE auto operator-=(fuzzy_number<T, L>& u, const Operand& v)
    -> decltype(u = u - v) {
  return u = u - v;
}

template <class T, std::size_t L, class Operand>
ODEINT_FUZZY_INLINE auto operator*=(fuzzy_number<T, L>& u, const Operand& v)
    -> decltype(u = u * v) {
  return u = u * v;
}

template <class T, std::size_t L, class Operand>
ODEINT_FUZZY_INLINE auto operator/=(fuzzy_number<T, L>& u, const Operand& v)
    -> decltype(u = u / v) {
  return u = u / v;
}

} // namespace odeint_fuzzy
