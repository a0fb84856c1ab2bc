#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/input_space.hpp>

namespace odeint_fuzzy::detail {

// The cross terms of a Hessian, each over the geometric mean of its two diagonal ones. So scaled,
// they change little from one level or output to the next.
struct couplings {
  std::vector<std::size_t> axes;
  // The lower triangle, by rows; NaN where none was measured.
  std::vector<float> values;

  // The first axis is the greater.
  std::optional<double> between(std::size_t i, std::size_t j) const {
    const auto rank = [&](std::size_t axis) {
      return static_cast<std::size_t>(std::find(axes.begin(), axes.end(), axis) - axes.begin());
    };
    const std::size_t a = rank(i);
    const std::size_t b = rank(j);
    if (a == axes.size() || b == axes.size() || !is_finite(values[a * (a - 1) / 2 + b])) {
      return std::nullopt;
    }
    return values[a * (a - 1) / 2 + b];
  }
};

// A depth is a value, or for an upper end its negative, in units of the support's width.
struct spot {
  fractions at;
  double depth = 0;
  // Of the finite differences. It shrinks at a kink.
  double spacing = 1;
  // As last measured near here, or null.
  std::shared_ptr<const couplings> coupled = {};
  // Its model has failed in a narrow valley.
  bool is_in_valley = false;
  // How much deeper it may go nearby, if its descent was cut short.
  double doubt = 0;
  // Its descent stalled at a kink or a jump while several axes were free.
  bool is_on_ridge = false;
  // Its descent has run into a wall, which may be a jump.
  bool is_at_wall = false;

  // For a new search, with what has been learnt of its surroundings.
  spot start_at(fractions place) const {
    return {std::move(place), 0, spacing, coupled, is_in_valley};
  }
};

inline double distance_between(const fractions& a, const fractions& b) {
  double distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    distance = (std::max)(distance, std::abs(a[i] - b[i]));
  }
  return distance;
}

inline bool is_at_bound(double place) {
  return place <= 0 || place >= 1;
}

} // namespace odeint_fuzzy::detail
