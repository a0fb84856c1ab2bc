#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/lane_values.hpp>

// Each component has a unit of its own, so no other can tell what error is small in it. A flow
// guesses that, and repeats a stretch if a component has turned out smaller than the guess.
namespace odeint_fuzzy::detail {

// Each repeat reaches about eight digits further down.
constexpr int most_repeats = 8;

// The absolute tolerance of a controlled stepper, over the relative one times a component's peak.
constexpr double absolute_share = 1e-6;

// So below this share of its peak times the relative tolerance, a value is noise.
constexpr double floor_share = 10 * absolute_share;

// A decay by over `rate` factors of e within the longest step is followed only to `share` of its
// peak, times the relative tolerance.
struct decay_limit {
  double rate, share;
};
// It would underflow there anyway; and one that is known not to matter.
constexpr decay_limit vanishing_decay{700, absolute_share}, dropped_decay{1, 1e-3};

// The far end of a chain fills as a higher power of the time than this. It has no scale yet, and to
// resolve it would cost steps for each of its many digits.
constexpr int arriving_power = 6;

// Below this, a value's error would underflow.
template <class T>
T least_resolved() {
  return (std::numeric_limits<T>::min)() / epsilon<T>();
}

// Raises noise[k] to what the rounding of x and t can do to component k within `span`. A derivative
// that is a difference of equal terms is nothing else, and no step is short enough to resolve it.
template <class Value, class Field, class Crisp, class Time, class T>
ODEINT_FUZZY_COLD void measure_noise(Field& field, const Crisp& x, const Time& t, const Time& span,
                                     std::vector<T>& noise) {
  using lanes_type = typename lanes_in<Value>::type;
  const std::size_t n = noise.size();
  const T nudge = 8 * epsilon<T>();
  Crisp point = x;
  Crisp slope = x;
  // With component j moved by so many nudges.
  const auto slopes_at = [&](std::size_t j, int nudges, const Time& time) {
    const T factor = 1 - static_cast<T>(nudges) * nudge;
    point = x;
    for_each_value<Value>(
        point, [&](std::size_t k, Value& own) { own = k == j ? Value(own * factor) : own; });
    field(std::as_const(point), slope, time);
    std::vector<lanes_type> all;
    for_each_value<Value>(slope,
                          [&](std::size_t, const Value& own) { all.push_back(as_lanes(own)); });
    return all;
  };
  std::vector<lanes_type> sizes;
  for_each_value<Value>(
      x, [&](std::size_t, const Value& own) { sizes.push_back(abs(as_lanes(own))); });
  std::vector<lanes_type> sums(n);
  std::vector<lanes_type> damping(n, static_cast<T>(1 / absolute(span)));
  try {
    const std::vector<lanes_type> here = slopes_at(0, 0, t);
    for (std::size_t j = 0; j < n; ++j) {
      const std::vector<lanes_type> once = slopes_at(j, 1, t);
      const std::vector<lanes_type> twice = slopes_at(j, 2, t);
      for (std::size_t k = 0; k < n; ++k) {
        // A jump of the system shows in one of the two at most.
        const lanes_type change = fmin(abs(once[k] - here[k]), abs(twice[k] - once[k]));
        sums[k] = sums[k] + change;
        if (k == j) {
          damping[k] = damping[k] + change / (nudge * sizes[k] + least_resolved<T>());
        }
      }
    }
    // A function of t may round in wide stairs. Unlike a smooth one's, their differences do not
    // fall with the order.
    std::vector<lanes_type> at[10];
    for (int i = 0; i < 10; ++i) {
      at[i] = slopes_at(0, 0, t + span * static_cast<Time>(1e-7 * i));
    }
    for (std::size_t k = 0; k < n; ++k) {
      const auto roughness = [&](const std::vector<lanes_type>* f) {
        const auto bend = [&](int i) { return f[i - 1][k] - T(2) * f[i][k] + f[i + 1][k]; };
        const lanes_type fourth = abs(bend(1) - T(2) * bend(2) + bend(3));
        return if_less(fourth, abs(bend(2)), T(0), fourth);
      };
      sums[k] = sums[k] + fmin(roughness(at), roughness(at + 5));
    }
  } catch (const std::domain_error&) {
    return;
  }
  for (std::size_t k = 0; k < n; ++k) {
    const T found = (sums[k] / damping[k]).largest();
    noise[k] = is_finite(found) ? (std::max)(noise[k], found) : noise[k];
  }
}

} // namespace odeint_fuzzy::detail
