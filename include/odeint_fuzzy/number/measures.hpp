#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/number/detail/gaps.hpp>

// Between levels a number's sides are taken as straight.
namespace odeint_fuzzy {

/// True if all ends are finite and the cuts are ordered and nested: no two ends are out of order
/// by more than an absolute `tolerance`.
template <class T, std::size_t L>
bool is_fuzzy_number(const fuzzy_number<T, L>& u,
                     typename fuzzy_number<T, L>::value_type tolerance) {
  return detail::is_finite(detail::magnitude(u)) && detail::inversion_depth(u) <= tolerance;
}

/// The same, to the rounding noise of u's largest end.
template <class T, std::size_t L>
bool is_fuzzy_number(const fuzzy_number<T, L>& u) {
  return is_fuzzy_number(u, detail::noise_epsilons * detail::epsilon<T>() * detail::magnitude(u));
}

/// The largest alpha whose cut holds x, or 0.
template <class T, std::size_t L>
T membership(const fuzzy_number<T, L>& u, typename fuzzy_number<T, L>::value_type x) {
  if (detail::is_nan(x) || detail::is_nan(detail::magnitude(u))) {
    return std::numeric_limits<T>::quiet_NaN();
  }
  for (std::size_t j = u.levels(); j-- > 0;) {
    if (u.lower(j) <= x && x <= u.upper(j)) {
      if (j + 1 == u.levels()) {
        return 1;
      }
      const bool left = x < u.lower(j + 1);
      const T outer = left ? u.lower(j) : u.upper(j);
      const T inner = left ? u.lower(j + 1) : u.upper(j + 1);
      return detail::interpolate<T>(u.alpha(j), u.alpha(j + 1), (x - outer) / (inner - outer));
    }
  }
  return 0;
}

/// The length of the cut at `alpha`; by default of the support.
template <class T, std::size_t L>
T width(const fuzzy_number<T, L>& u, typename fuzzy_number<T, L>::value_type alpha = 0) {
  const auto cut = u.cut(alpha);
  return cut.upper() - cut.lower();
}

/// The centre of gravity of the membership function; the value itself for a crisp number.
template <class T, std::size_t L>
T centroid(const fuzzy_number<T, L>& u) {
  const auto middle = [&](std::size_t j) -> T { return u.lower(j) / 2 + u.upper(j) / 2; };
  const auto span = [&](std::size_t j) {
    return detail::absolute<T>(u.upper(j) / 2 - u.lower(j) / 2);
  };
  T widest = 0;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    widest = detail::larger(widest, span(j));
  }
  if (widest == 0) {
    return middle(0);
  }
  T area = 0;
  T moment = 0;
  for (std::size_t j = 0; j + 1 < u.levels(); ++j) {
    // Relative widths, so that the moment cannot overflow or underflow.
    const T below = span(j) / widest;
    const T above = span(j + 1) / widest;
    const T height = u.alpha(j + 1) - u.alpha(j);
    area += height * (below + above) / 2;
    moment +=
        height * ((2 * below + above) / 6 * middle(j) + (below + 2 * above) / 6 * middle(j + 1));
  }
  return moment / area;
}

/// The largest distance between corresponding ends.
template <class T, std::size_t L>
T hausdorff_distance(const fuzzy_number<T, L>& u, const fuzzy_number<T, L>& v) {
  return detail::magnitude(
      detail::transform([](const auto& x, const auto& y) { return x - y; }, u, v));
}

} // namespace odeint_fuzzy
