#pragma once

#include <odeint_fuzzy/stepper/detail/adaptive/adaptive_stepper.hpp>

namespace odeint_fuzzy::detail {

// What a trajectory needs of the adaptive stepper that it runs on.
struct inner_access {
  // At distance s from the start of its last step.
  template <class Stepper, class Time, class State>
  static void interpolate(Stepper& stepper, const Time& s, State& out) {
    stepper.method().interpolate(stepper.algebra(), s, out);
  }

  template <class Stepper>
  static void scale_abs_errors(Stepper& stepper, double factor) {
    const auto by = static_cast<decltype(stepper.absolute_)>(factor);
    stepper.absolute_ *= by;
    for (auto& each : stepper.absolutes_) {
      each *= by;
    }
  }

  // Gives it this relative tolerance unless the user has set others, and scales either by `factor`.
  // True if the user has not.
  template <class Stepper>
  static bool choose(Stepper& stepper, double rel_error, double factor) {
    using value = typename Stepper::value_type;
    const bool is_unset = !stepper.has_tolerances_ && stepper.absolutes_.empty();
    scale_abs_errors(stepper, factor);
    stepper.set_tolerances(
        value(stepper.absolute_),
        (stepper.has_tolerances_ ? value(stepper.relative_) : value(rel_error)) * factor,
        stepper.run_.history.steps.max_dt);
    return is_unset;
  }
};

} // namespace odeint_fuzzy::detail
