#pragma once

#include <boost/numeric/interval.hpp>
#include <cstddef>
#include <limits>
#include <utility>

#include <odeint_fuzzy/number/detail/transform.hpp>

namespace odeint_fuzzy {
namespace detail {

// Unlike Boost's default interval, this one has exp, cos and the like, and never switches the
// rounding mode. It converts to the default one.
template <class T>
using plain_interval =
    boost::numeric::interval<T, boost::numeric::interval_lib::policies<
                                    boost::numeric::interval_lib::save_state_nothing<
                                        boost::numeric::interval_lib::rounded_transc_exact<T>>,
                                    boost::numeric::interval_lib::checking_base<T>>>;

template <class T>
plain_interval<T> hull_of(const T& a, const T& b) {
  return b < a ? plain_interval<T>(b, a) : plain_interval<T>(a, b);
}

} // namespace detail

/// Applies a function on Boost intervals to each level of one or more numbers. It sees the hull of
/// a reversed cut, and its result is reversed again if the cuts that have a width all were.
template <class Function, class T, std::size_t L, class... Others>
fuzzy_number<T, L> lift(Function f, const fuzzy_number<T, L>& u, const Others&... others) {
  const auto on_common_grid =
      detail::transform([](const auto& x, const auto&...) { return x; }, u, others...);
  std::size_t level = 0;
  return detail::transform_cuts(on_common_grid, [&](T& lower, T& upper) {
    const std::size_t j = level++;
    const auto has_nan = [j](const auto& v) {
      return detail::is_nan(v.lower(j)) || detail::is_nan(v.upper(j));
    };
    if ((has_nan(u) || ... || has_nan(others))) {
      lower = upper = std::numeric_limits<T>::quiet_NaN();
      return;
    }
    const bool any_reversed = ((upper < lower) || ... || (others.upper(j) < others.lower(j)));
    const bool any_ordered = ((lower < upper) || ... || (others.lower(j) < others.upper(j)));
    const auto cut =
        f(detail::hull_of(lower, upper), detail::hull_of(others.lower(j), others.upper(j))...);
    lower = cut.lower();
    upper = cut.upper();
    if (L == detail::triangular_levels && j == 1) {
      lower = upper = detail::interpolate(lower, upper, T(0.5));
    }
    if (any_reversed && !any_ordered) {
      std::swap(lower, upper);
    }
  });
}

} // namespace odeint_fuzzy
