#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include <odeint_fuzzy/number/detail/real.hpp>
#include <odeint_fuzzy/number/detail/turning_points.hpp>

// Tells a pole from a finite peak, a cusp or a jump. A size cannot: log|x - 1| stays above -37 on
// every double but 1. What can is how the function grows at the finest scale that it resolves.
namespace odeint_fuzzy::detail {

// Enough to close in on zero through every exponent of a long double.
constexpr int most_sections = 1 << 16;

// The first point from `from` towards `to` where f changes its value, by bisection; else `to`.
template <class T, class Function>
T next_change(Function& f, T from, T to) {
  const T value = f(from);
  for (int n = 0; n < most_sections; ++n) {
    const T x = interpolate(from, to, T(0.5));
    if (x == from || x == to) {
      break;
    }
    (f(x) == value ? from : to) = x;
  }
  return to;
}

// Whether `depth` falls without bound as x comes to its minimum `bottom` from the side of `end`.
// This is Cauchy's condensation test: as the distance halves, the steps of a bounded function die
// away, those of a logarithm stay, and those of a negative power grow. Rounding inside the function
// may make it a staircase, with treads up to `reach` long.
template <class T, class Function>
bool is_pole(Function& depth, const sample<T>& bottom, const T& end, const T& reach) {
  const T room = absolute<T>(end - bottom.x);
  if (room == 0) {
    return false;
  }
  const T close = interpolate(bottom.x, end, (std::min<T>)(reach / room, T(0.25)));
  const T further = interpolate(bottom.x, end, (std::min<T>)(4 * reach / room, T(1)));
  const T at_close = depth(close);
  // Nearly every extreme is smooth, and leaves here.
  if (!(at_close - bottom.value > absolute<T>(depth(further) - at_close))) {
    return false;
  }

  const T edge = next_change(depth, bottom.x, close);
  const T second = next_change(depth, edge, further);
  const T third = next_change(depth, second, further);
  // Rounding to even makes them long and short by turns.
  const T tread = (third - edge) / 2;
  // The depths 2, 4, ..., 512 treads away. Rounding noise does not rise nine times in a row.
  std::array<T, 9> ladder{};
  for (std::size_t k = 0; k < ladder.size(); ++k) {
    const T offset = tread * static_cast<T>((2U << k) - 1);
    if (absolute(offset) > absolute<T>(end - edge)) {
      return false;
    }
    ladder[k] = depth(std::clamp<T>(edge + offset, (std::min)(edge, end), (std::max)(edge, end)));
    if (!(ladder[k] > (k == 0 ? bottom.value : ladder[k - 1]))) {
      return false;
    }
  }
  // Both ratios are 1 for a logarithm, less a little as the pole's place is known only to a tread.
  return ladder[2] - ladder[0] > T(0.6) * (ladder[4] - ladder[2]) &&
         ladder[4] - ladder[0] > T(0.8) * (ladder[8] - ladder[4]);
}

} // namespace odeint_fuzzy::detail
