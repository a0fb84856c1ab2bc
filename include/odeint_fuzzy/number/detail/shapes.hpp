#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/real.hpp>

// Shapes that come from a user's data. Each gives the two ends of its cut at an alpha.
namespace odeint_fuzzy::detail {

// A membership function that is straight between points (x, membership), and zero outside them.
template <class T>
class polygon_shape {
public:
  template <class Points>
  explicit polygon_shape(const Points& points) {
    std::vector<std::pair<T, T>> given;
    for (const auto& [x, height] : points) {
      given.emplace_back(static_cast<T>(x), static_cast<T>(height));
      rounding_ = (std::max)(rounding_, static_cast<T>(epsilon<std::decay_t<decltype(height)>>()));
    }
    bool has_fallen = false;
    for (std::size_t n = 0; n < given.size(); ++n) {
      const T x = given[n].first;
      const T height = without_residue(given, n, rounding_);
      if (!is_finite(x) || !(height >= 0 && height <= 1)) {
        fail("a breakpoint needs a finite x and a membership in [0, 1], not (", x, ", ", height,
             ")");
      }
      if (!points_.empty()) {
        const auto& [last_x, last_height] = points_.back();
        if (x < last_x) {
          fail("breakpoints must rise in x, but ", x, " follows ", last_x);
        }
        if (has_fallen && height > last_height) {
          fail("a fuzzy number has one hump, but this membership falls to ", last_height,
               " at x = ", last_x, " and rises again");
        }
        has_fallen = has_fallen || height < last_height;
      }
      points_.emplace_back(x, height);
    }
    if (points_.empty()) {
      fail("a membership function needs at least one breakpoint, and none was given");
    }
    const auto peak =
        std::max_element(points_.begin(), points_.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (peak->second != 1) {
      fail("a membership function must reach 1, but this one peaks at ", peak->second,
           ": divide it by that");
    }
  }

  std::pair<T, T> operator()(const T& alpha) const {
    return {first_to_reach(alpha, points_.begin()), first_to_reach(alpha, points_.rbegin())};
  }

private:
  // A formula misses 0 or 1 by its own rounding, and by that of x times the slope. A tail that is
  // small beside its neighbours too is meant.
  static T without_residue(const std::vector<std::pair<T, T>>& all, std::size_t n,
                           const T& rounding) {
    const auto& [x, height] = all[n];
    T residue = 0;
    for (const std::size_t beside : {n - 1, n + 1}) {
      if (beside < all.size() && all[beside].first != x) {
        const T rise = absolute<T>(all[beside].second - height);
        const T roundings = 4 + absolute<T>(x / (all[beside].first - x));
        residue = (std::max)(residue, T(rise * (std::min<T>)(4 * rounding * roundings, T(1e-4))));
      }
    }
    return absolute<T>(height - 1) <= residue + 16 * rounding ? T(1)
           : absolute(height) <= residue                      ? T(0)
                                                              : height;
  }

  template <class Iterator>
  T first_to_reach(const T& alpha, Iterator first) const {
    Iterator at = first;
    // A plateau that is meant to lie at this level may be a rounding below it.
    while (at->second < alpha * (1 - 16 * rounding_) || at->second == 0) {
      ++at;
    }
    if (at == first || at->second <= alpha) {
      return at->first;
    }
    const auto& [x, height] = *std::prev(at);
    return interpolate<T>(x, at->first, (alpha - height) / (at->second - height));
  }

  std::vector<std::pair<T, T>> points_;
  T rounding_ = epsilon<T>();
};

// The quantiles alpha / 2 and 1 - alpha / 2, straight between the sorted samples.
template <class T>
class sample_shape {
public:
  template <class Samples>
  explicit sample_shape(const Samples& samples) {
    for (const auto& each : samples) {
      sorted_.push_back(static_cast<T>(each));
      if (!is_finite(sorted_.back())) {
        fail("samples must be finite, but number ", sorted_.size() - 1, " is ", sorted_.back());
      }
    }
    if (sorted_.empty()) {
      fail("a fuzzy number needs at least one sample, and none was given");
    }
    std::sort(sorted_.begin(), sorted_.end());
  }

  std::pair<T, T> operator()(const T& alpha) const {
    return {quantile(static_cast<long double>(alpha) / 2),
            quantile(1 - static_cast<long double>(alpha) / 2)};
  }

private:
  T quantile(long double share) const {
    const long double place = share * static_cast<long double>(sorted_.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    return interpolate<T>(sorted_[below], sorted_[(std::min)(below + 1, sorted_.size() - 1)],
                          static_cast<T>(place - static_cast<long double>(below)));
  }

  std::vector<T> sorted_;
};

} // namespace odeint_fuzzy::detail
