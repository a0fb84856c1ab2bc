#pragma once

#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

enum class extremes : unsigned char { minima, both };

template <class T>
struct sample {
  T x, value;
};

// Three neighbouring samples. The first has its left one at an end, and the last its right one.
template <class T>
struct stencil {
  sample<T> left, middle, right;
  bool is_first, is_last;

  // With sign 1 whether they bracket a minimum, with -1 a maximum.
  bool brackets(const T& sign) const {
    const T a = sign * left.value;
    const T b = sign * middle.value;
    const T c = sign * right.value;
    // Rounding can hide the slope at an end.
    return (b < a && b <= c) || (is_first && b == a && b < c);
  }
};

// Samples f on `cells` even cells of [a, b], and calls visit(stencil) at each inner sample. A
// further sample, `margin` of the way inside each end, shows an extreme in the outermost cells.
template <class T, class Function, class Visitor>
void for_each_stencil(Function& f, const T& a, const T& b, std::size_t cells, const T& margin,
                      Visitor visit) {
  const auto sample_at = [&](std::size_t i) {
    const T fraction = i == 0           ? T(0)
                       : i == 1         ? margin
                       : i <= cells     ? T(static_cast<T>(i - 1) / static_cast<T>(cells))
                       : i == cells + 1 ? T(1 - margin)
                                        : T(1);
    const T x = interpolate(a, b, fraction);
    return sample<T>{x, static_cast<T>(f(x))};
  };
  sample<T> left = sample_at(0);
  sample<T> middle = sample_at(1);
  for (std::size_t i = 2; i <= cells + 2; ++i) {
    const sample<T> right = sample_at(i);
    visit(stencil<T>{left, middle, right, i == 2, i == cells + 2});
    left = middle;
    middle = right;
  }
}

// Calls visit(x, f(x)) at the local extremes of a smooth f inside [a, b] that show among `cells`
// even cells, each refined by Brent's method, and wherever a sample is NaN.
template <class T, class Function, class Visitor>
void for_each_turning_point(Function& f, const T& a, const T& b, std::size_t cells, extremes wanted,
                            Visitor visit) {
  using std::sqrt;
  for_each_stencil(f, a, b, cells, T(sqrt(epsilon<T>())), [&](const stencil<T>& at) {
    const bool is_dip = at.brackets(1);
    if (is_dip || (wanted == extremes::both && at.brackets(-1))) {
      const T sign = is_dip ? 1 : -1;
      const auto depth = [&](const T& s) -> T {
        return sign * static_cast<T>(f(interpolate(at.left.x, at.right.x, s)));
      };
      std::uintmax_t iterations = 100;
      const auto [s, value] = boost::math::tools::brent_find_minima(
          depth, T(0), T(1), std::numeric_limits<T>::digits, iterations);
      visit(at.middle.x, at.middle.value);
      visit(interpolate(at.left.x, at.right.x, s), T(sign * value));
    } else if (is_nan(at.middle.value)) {
      visit(at.middle.x, at.middle.value);
    }
  });
}

} // namespace odeint_fuzzy::detail
