#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <type_traits>

#include <odeint_fuzzy/number/detail/range_search.hpp>
#include <odeint_fuzzy/number/detail/transform.hpp>

namespace odeint_fuzzy {
namespace detail {

// The range of f on each cut from its values at the ends and at the points that
// find(search, least, most, include) passes to include(x, f(x)).
template <class Function, class T, std::size_t L, class Find>
fuzzy_number<T, L> image_with(Function& f, const fuzzy_number<T, L>& u, Find find) {
  static_assert(std::is_invocable_r_v<T, Function&, T>,
                "image takes a crisp function, from a real to a real");
  T least = u.lower(0);
  T most = least;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    least = (std::min)({least, u.lower(j), u.upper(j)});
    most = (std::max)({most, u.lower(j), u.upper(j)});
  }
  const range_search<T, Function> search(f, least, most);

  // Until the last step, each cut of the result is in order.
  auto range = transform_cuts(u, [&](T& lower, T& upper) {
    const T a = search(lower);
    const T b = search(upper);
    lower = smaller(a, b);
    upper = larger(a, b);
  });
  T* const ends = access::storage(range).data();
  const auto holds = [&](std::size_t j, const T& x) {
    return (std::min)(u.lower(j), u.upper(j)) <= x && x <= (std::max)(u.lower(j), u.upper(j));
  };
  const auto widen = [&](std::size_t j, const T& low, const T& high) {
    ends[2 * j] = smaller(ends[2 * j], low);
    ends[2 * j + 1] = larger(ends[2 * j + 1], high);
  };
  find(search, least, most, [&](const T& x, const T& value) {
    for (std::size_t j = 0; j < u.levels(); ++j) {
      if (holds(j, x)) {
        widen(j, value, value);
      }
    }
  });
  // The end of an inner cut may lie on a spike that the search has missed.
  for (std::size_t j = u.levels() - 1; j > 0; --j) {
    if (holds(j - 1, u.lower(j)) && holds(j - 1, u.upper(j))) {
      widen(j - 1, ends[2 * j], ends[2 * j + 1]);
    }
  }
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
/// result is exact to rounding if the turning points of f lie more than two cells apart. A narrower
/// spike can be missed; no value is ever included that f does not take.
///
/// Throws std::domain_error at a pole or an infinite value. A cut on which f is NaN gives NaN.
template <class Function, class T, std::size_t L>
fuzzy_number<T, L> image(Function f, const fuzzy_number<T, L>& u, std::size_t cells = 64) {
  if (cells == 0) {
    detail::fail("image needs at least 1 cell, not 0");
  }
  return detail::image_with(f, u, [&](const auto& search, T least, T most, auto include) {
    using std::sqrt;
    if (least < most) {
      search.scan(least, most, cells, sqrt(detail::epsilon<T>()), include);
    }
  });
}

/// The same, exact and quicker, for every f that is monotone between these points. A few samples
/// between them look for a pole.
template <class Function, class T, std::size_t L>
fuzzy_number<T, L> image(
    Function f, const fuzzy_number<T, L>& u,
    std::initializer_list<typename fuzzy_number<T, L>::value_type> turning_points) {
  return detail::image_with(f, u, [&](const auto& search, T from, T most, auto include) {
    constexpr std::size_t cells = 2;
    // Wide enough that the slope beside a turning point stands out from rounding.
    const T margin = T(1) / 256;
    while (from < most) {
      T to = most;
      for (const T& x : turning_points) {
        to = from < x && x < to ? x : to;
      }
      if (to < most) {
        include(to, search(to));
      }
      // Two uneven parts keep the samples off round numbers, where a formula may be 0 / 0.
      const T split = detail::interpolate(from, to, detail::golden_section<T>());
      search.scan(from, split, cells, margin, include);
      search.scan(split, to, cells, margin, include);
      from = to;
    }
  });
}

} // namespace odeint_fuzzy
