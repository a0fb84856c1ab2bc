#pragma once

#include <cstddef>
#include <limits>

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
// None; one that would underflow within that step anyway; and any.
constexpr decay_limit followed_decay{1e30, 0}, vanishing_decay{700, absolute_share},
    dropped_decay{1, 1e-3};

// The far end of a chain fills as a higher power of the time than this. It has no scale yet, and to
// resolve it would cost steps for each of its many digits.
constexpr int arriving_power = 6;

// Below this, a value's error would underflow.
template <class T>
T least_resolved() {
  return (std::numeric_limits<T>::min)() / epsilon<T>();
}

// The error that an implicit step may always make. A value is set to zero below least_resolved.
// That is a jump for the components that it feeds, whose units may be far smaller, so a system
// needs room above it.
template <class T>
T least_error(std::size_t components) {
  const bool has_room = components > 1 && std::numeric_limits<T>::min_exponent10 < -100;
  return has_room ? T(least_resolved<T>() / epsilon<T>() / epsilon<T>()) : least_resolved<T>();
}

} // namespace odeint_fuzzy::detail
