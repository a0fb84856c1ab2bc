#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/detail/checked_interval.hpp>
#include <odeint_fuzzy/number/detail/transform.hpp>

namespace odeint_fuzzy {
namespace detail {

template <class T>
checked_interval<T> hull_of(const T& a, const T& b) {
  return b < a ? checked_interval<T>(b, a) : checked_interval<T>(a, b);
}

template <class Interval>
bool is_bounded(const Interval& x) {
  return is_finite(x.lower()) && is_finite(x.upper());
}

template <class Box>
[[noreturn]] ODEINT_FUZZY_COLD void refuse_box(const char* what, const Box& box) {
  std::ostringstream cuts;
  cuts.imbue(std::locale::classic());
  cuts.precision(15);
  for (const auto& x : box) {
    cuts << (&x == box.data() ? "[" : ", [") << x.lower() << ", " << x.upper() << ']';
  }
  fail<std::domain_error>("lift: the function ", what, " on ", cuts.str());
}

// f on a box of intervals. Boost's default interval reports an empty result as a runtime_error.
template <class Function, class Box>
auto apply_to_box(Function& f, const Box& box) {
  try {
    return std::apply(f, Box(box));
  } catch (const std::runtime_error& error) {
    if (std::string_view(error.what()) == "boost::interval: empty interval created") {
      refuse_box("has no value", box);
    }
    throw;
  }
}

// A function on another type of interval escapes the checks of checked_interval. Where it clips an
// end of the box, it is empty at a corner.
template <class Function, class Box>
void require_values_at_corners(Function& f, const Box& box) {
  for (std::size_t uppers = 0; uppers < std::size_t{1} << box.size(); ++uppers) {
    Box corner = box;
    for (std::size_t k = 0; k < box.size(); ++k) {
      corner[k] = (uppers >> k & 1U) != 0 ? box[k].upper() : box[k].lower();
    }
    if (is_nan(apply_to_box(f, corner).lower())) {
      refuse_box("has no value", corner);
    }
  }
}

} // namespace detail

/// Applies a function on Boost intervals to each level of one or more numbers. It sees the hull of
/// a reversed cut, and its result is reversed again if the cuts that have a width all were.
///
/// Throws std::domain_error if an argument leaves the domain of one of Boost's functions, or if
/// finite cuts give an empty or unbounded result.
template <class Function, class T, std::size_t L, class... Others>
fuzzy_number<T, L> lift(Function f, const fuzzy_number<T, L>& u, const Others&... others) {
  using interval = detail::checked_interval<T>;
  std::size_t level = 0;
  return detail::transform_cuts(detail::on_common_grid(u, others...), [&](T& lower, T& upper) {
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
    const std::array<interval, 1 + sizeof...(Others)> box{
        detail::hull_of(lower, upper), detail::hull_of(others.lower(j), others.upper(j))...};
    const auto cut = detail::apply_to_box(f, box);
    if (std::all_of(box.begin(), box.end(), detail::is_bounded<interval>)) {
      if (!detail::is_bounded(cut)) {
        detail::refuse_box(detail::is_nan(cut.lower()) ? "has no value" : "is unbounded", box);
      }
      if (j == 0 && !std::is_same_v<decltype(cut), const interval>) {
        detail::require_values_at_corners(f, box);
      }
    }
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
