#pragma once

#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

enum class extremes : unsigned char { minima, both };

// Calls visit(x, f(x)) at the local extremes of f inside [a, b] that show among `cells` even cells,
// each refined by Brent's method, and wherever a sample is NaN.
template <class T, class Function, class Visitor>
void for_each_turning_point(Function& f, const T& a, const T& b, std::size_t cells, extremes wanted,
                            Visitor visit) {
  using std::sqrt;
  struct sample {
    T x, value;
  };
  // A further sample just inside each end shows an extreme in the outermost cells.
  const T margin = sqrt(epsilon<T>());
  const auto sample_at = [&](std::size_t i) {
    const T fraction = i == 0           ? T(0)
                       : i == 1         ? margin
                       : i <= cells     ? T(static_cast<T>(i - 1) / static_cast<T>(cells))
                       : i == cells + 1 ? T(1 - margin)
                                        : T(1);
    const T x = interpolate(a, b, fraction);
    return sample{x, static_cast<T>(f(x))};
  };
  sample left = sample_at(0);
  sample middle = sample_at(1);
  for (std::size_t i = 2; i <= cells + 2; ++i) {
    const sample right = sample_at(i);
    // Rounding can hide the slope at an end.
    const bool is_dip = (middle.value < left.value && middle.value <= right.value) ||
                        (i == 2 && middle.value == left.value && middle.value < right.value);
    const bool is_crest = (middle.value > left.value && middle.value >= right.value) ||
                          (i == 2 && middle.value == left.value && middle.value > right.value);
    if (is_dip || (is_crest && wanted == extremes::both)) {
      const T sign = is_dip ? 1 : -1;
      const auto depth = [&](const T& s) -> T {
        return sign * static_cast<T>(f(interpolate(left.x, right.x, s)));
      };
      std::uintmax_t iterations = 100;
      const auto [s, value] = boost::math::tools::brent_find_minima(
          depth, T(0), T(1), std::numeric_limits<T>::digits, iterations);
      visit(middle.x, middle.value);
      visit(interpolate(left.x, right.x, s), T(sign * value));
    } else if (is_nan(middle.value)) {
      visit(middle.x, middle.value);
    }
    left = middle;
    middle = right;
  }
}

} // namespace odeint_fuzzy::detail
