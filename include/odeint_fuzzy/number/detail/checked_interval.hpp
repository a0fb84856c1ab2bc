#pragma once

#include <boost/numeric/interval.hpp>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <type_traits>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/real.hpp>

// The interval that lift hands to a function. Boost's functions cut an argument down to their
// domain, and truncate an exponent to an int, without a word; on this type they throw.
namespace odeint_fuzzy::detail {

// A type of our own, so that the overloads below leave all other intervals alone.
template <class T>
struct domain_checking : boost::numeric::interval_lib::checking_base<T> {};

// Unlike Boost's default, these have exp, cos and the like, and never switch the rounding mode.
template <class T>
using checked_policies = boost::numeric::interval_lib::policies<
    boost::numeric::interval_lib::save_state_nothing<
        boost::numeric::interval_lib::rounded_transc_exact<T>>,
    domain_checking<T>>;

template <class T>
using checked_interval = boost::numeric::interval<T, checked_policies<T>>;

template <class T>
const checked_interval<T>& in_domain(const char* function, const checked_interval<T>& x,
                                     double least,
                                     double most = std::numeric_limits<double>::infinity()) {
  if (x.lower() < static_cast<T>(least) || x.upper() > static_cast<T>(most)) {
    fail<std::domain_error>("lift: ", function, " of [", x.lower(), ", ", x.upper(),
                            "], which is not inside [", least, ", ", most, "]");
  }
  return x;
}

template <class Scalar>
int as_int(const char* function, const Scalar& n) {
  const auto wide = static_cast<long double>(n);
  if (!is_whole(wide) || absolute(wide) > (std::numeric_limits<int>::max)()) {
    fail<std::domain_error>("lift: Boost's ", function, " takes only an int, not ", wide,
                            ": use pow on the fuzzy number itself");
  }
  return static_cast<int>(n);
}

} // namespace odeint_fuzzy::detail

// In Boost's namespace, so that qualified calls find them too. Naming both template arguments
// selects Boost's own function.
namespace boost::numeric {

template <class T>
auto sqrt(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return sqrt<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("sqrt", x, 0));
}

template <class T>
auto log(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return log<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("log", x, 0));
}

template <class T>
auto asin(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return asin<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("asin", x, -1, 1));
}

template <class T>
auto acos(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return acos<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("acos", x, -1, 1));
}

template <class T>
auto acosh(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return acosh<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("acosh", x, 1));
}

template <class T>
auto atanh(const odeint_fuzzy::detail::checked_interval<T>& x) {
  return atanh<T, odeint_fuzzy::detail::checked_policies<T>>(in_domain("atanh", x, -1, 1));
}

// Boost's own is empty at 0^0.
template <class T>
auto pow(const odeint_fuzzy::detail::checked_interval<T>& x, int exponent) {
  using interval = odeint_fuzzy::detail::checked_interval<T>;
  return exponent == 0 ? interval(T(1)) : pow<T, typename interval::traits_type>(x, exponent);
}

template <class T, class Scalar,
          std::enable_if_t<std::is_arithmetic_v<Scalar> && !std::is_same_v<Scalar, int>, int> = 0>
auto pow(const odeint_fuzzy::detail::checked_interval<T>& x, Scalar exponent) {
  return pow(x, odeint_fuzzy::detail::as_int("pow", exponent));
}

// Boost's own, an interval Newton iteration, can come out empty without outward rounding.
template <class T>
auto nth_root(const odeint_fuzzy::detail::checked_interval<T>& x, int n) {
  if (n < 1) {
    odeint_fuzzy::detail::fail<std::domain_error>("lift: nth_root needs n >= 1, not ", n);
  }
  if (n % 2 == 0) {
    in_domain("an even root", x, 0);
  }
  const auto root = [n](const T& end) {
    using std::abs, std::pow;
    const auto size = static_cast<T>(pow(abs(end), 1.0L / n));
    return end < 0 ? T(-size) : size;
  };
  return odeint_fuzzy::detail::checked_interval<T>(root(x.lower()), root(x.upper()));
}

template <class T, class Scalar,
          std::enable_if_t<std::is_arithmetic_v<Scalar> && !std::is_same_v<Scalar, int>, int> = 0>
auto nth_root(const odeint_fuzzy::detail::checked_interval<T>& x, Scalar n) {
  return nth_root(x, odeint_fuzzy::detail::as_int("nth_root", n));
}

} // namespace boost::numeric
