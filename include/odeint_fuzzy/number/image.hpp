#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <type_traits>

#include <odeint_fuzzy/number/detail/transform.hpp>
#include <odeint_fuzzy/number/detail/turning_points.hpp>

namespace odeint_fuzzy {
namespace detail {

// The range of f on each cut from its values at the ends and at the points that
// find(include) passes to include(x, f(x)).
template <class Function, class T, std::size_t L, class Find>
fuzzy_number<T, L> image_with(Function& f, const fuzzy_number<T, L>& u, Find find) {
  static_assert(std::is_invocable_r_v<T, Function&, T>,
                "image takes a crisp function, from a real to a real");
  // Until the last step, each cut of the result is in order.
  auto range = transform_cuts(u, [&](T& lower, T& upper) {
    const T a = is_nan(lower) ? lower : static_cast<T>(f(lower));
    const T b = is_nan(upper) ? upper : static_cast<T>(f(upper));
    lower = smaller(a, b);
    upper = larger(a, b);
  });
  T* const ends = access::storage(range).data();
  find([&](const T& x, const T& value) {
    for (std::size_t j = 0; j < u.levels(); ++j) {
      if ((std::min)(u.lower(j), u.upper(j)) <= x && x <= (std::max)(u.lower(j), u.upper(j))) {
        ends[2 * j] = smaller(ends[2 * j], value);
        ends[2 * j + 1] = larger(ends[2 * j + 1], value);
      }
    }
  });
  std::size_t j = 0;
  return transform_cuts(range, [&](T& lower, T& upper) {
    if (u.upper(j) < u.lower(j)) {
      std::swap(lower, upper);
    }
    ++j;
  });
}

} // namespace detail

/// The range of a crisp function on each cut: Zadeh's extension of f, monotone or not.
///
/// It samples f on `cells` even cells of the support and refines each extreme that shows. The
/// result is exact to rounding if f is smooth and its turning points lie more than two cells apart.
/// A narrower spike can be missed; no value is ever included that f does not take.
template <class Function, class T, std::size_t L>
fuzzy_number<T, L> image(Function f, const fuzzy_number<T, L>& u, std::size_t cells = 64) {
  if (cells == 0) {
    detail::fail("image needs at least 1 cell, not 0");
  }
  T least = u.lower(0);
  T most = least;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    least = (std::min)({least, u.lower(j), u.upper(j)});
    most = (std::max)({most, u.lower(j), u.upper(j)});
  }
  return detail::image_with(f, u, [&](auto include) {
    if (least < most) {
      detail::for_each_turning_point(f, least, most, cells, detail::extremes::both, include);
    }
  });
}

/// The same without any search, and exact for every f that is monotone between these points.
template <class Function, class T, std::size_t L>
fuzzy_number<T, L> image(
    Function f, const fuzzy_number<T, L>& u,
    std::initializer_list<typename fuzzy_number<T, L>::value_type> turning_points) {
  return detail::image_with(f, u, [&](auto include) {
    for (const T& x : turning_points) {
      include(x, static_cast<T>(f(x)));
    }
  });
}

} // namespace odeint_fuzzy
