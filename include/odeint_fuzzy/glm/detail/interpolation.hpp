#pragma once

#include <array>
#include <cstddef>

// Every Adams coefficient, starting value and dense-output weight is a linear functional L of the
// polynomial through some derivatives. L is given by its moments, L(s^m).
namespace odeint_fuzzy::detail {

// L of Newton's basis (s - x_0) ... (s - x_{j-1}), for each j below `count`.
template <class Number, std::size_t N, class Moment>
constexpr std::array<Number, N> newton_moments(const std::array<Number, N>& nodes,
                                               std::size_t count, Moment moment) {
  std::array<Number, N> raised{};
  for (std::size_t m = 0; m < count; ++m) {
    raised[m] = moment(m);
  }
  std::array<Number, N> result{};
  for (std::size_t j = 0; j < count; ++j) {
    result[j] = raised[0];
    for (std::size_t m = 0; m + j + 1 < count; ++m) {
      raised[m] = raised[m + 1] - nodes[j] * raised[m];
    }
  }
  return result;
}

// The weight of each of the first `count` nodes in L, from the Newton moments. O(count^2).
template <class Number, std::size_t N>
constexpr std::array<Number, N> weights_from(const std::array<Number, N>& nodes, std::size_t count,
                                             const std::array<Number, N>& newton) {
  std::array<Number, N> weights{};
  for (std::size_t i = 0; i < count; ++i) {
    Number numerator = newton[i];
    Number denominator(1);
    for (std::size_t j = 0; j < i; ++j) {
      denominator *= nodes[i] - nodes[j];
    }
    for (std::size_t j = i + 1; j < count; ++j) {
      const Number distance = nodes[i] - nodes[j];
      numerator = numerator * distance + newton[j];
      denominator *= distance;
    }
    weights[i] = numerator / denominator;
  }
  return weights;
}

template <class Number, std::size_t N, class Moment>
constexpr std::array<Number, N> interpolation_weights(const std::array<Number, N>& nodes,
                                                      std::size_t count, Moment moment) {
  return weights_from(nodes, count, newton_moments(nodes, count, moment));
}

// The moments of the integral from 0 to 1.
template <class Number>
constexpr Number unit_integral(std::size_t m) {
  return Number(1) / Number(static_cast<int>(m + 1));
}

// 0, -1, -2, ...
template <class Number, std::size_t N>
constexpr std::array<Number, N> past_steps() {
  std::array<Number, N> nodes{};
  for (std::size_t j = 0; j < N; ++j) {
    nodes[j] = Number(-static_cast<int>(j));
  }
  return nodes;
}

} // namespace odeint_fuzzy::detail
