#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// The distances between the nodes at which an Adams method knows the derivative, the newest first.
template <class Time, std::size_t Nodes>
class node_spacing {
public:
  // After a step much shorter than the one before, the node at its end replaces the one at its
  // start: two nodes close together would magnify rounding error and waste one of them.
  bool is_short(const Time& dt) const { return absolute(dt) < usual_ / 4; }

  void advance(const Time& dt) {
    if (is_short(dt)) {
      gaps_[0] += dt;
      // If the steps stay short, they soon count as usual.
      usual_ /= 4;
    } else {
      std::copy_backward(gaps_.begin(), gaps_.end() - 1, gaps_.end());
      gaps_[0] = dt;
      usual_ = absolute(dt);
    }
  }

  bool is_even(const Time& dt) const {
    return std::all_of(gaps_.begin(), gaps_.end() - 1, [&](const Time& gap) { return gap == dt; });
  }

  // 0 and the earlier nodes, in steps of dt.
  template <class Number>
  std::array<Number, Nodes> nodes(const Time& dt) const {
    std::array<Number, Nodes> result{};
    for (std::size_t j = 1; j < Nodes; ++j) {
      result[j] = result[j - 1] - static_cast<Number>(gaps_[j - 1]) / static_cast<Number>(dt);
    }
    return result;
  }

private:
  std::array<Time, Nodes> gaps_{};
  Time usual_ = 0;
};

} // namespace odeint_fuzzy::detail
