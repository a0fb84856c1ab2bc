#pragma once

#include <odeint_fuzzy/stepper/detail/events/case_tracker.hpp>

namespace odeint_fuzzy::detail {

// Takes a fixed step of length `left` from (x, t) through whatever events it holds. `end` arrives
// as its result under the cases at t, and advance(y, t, dt) is a step of a one-step method under
// the cases of the moment. True if there was an event.
template <class State, class Time, class Advance>
bool cross_events(case_tracker<State, Time>& tracker, const State& x, State& end, Time t, Time left,
                  Advance advance) {
  require_finite(end, Time(t + left));
  if (!tracker.finds_event(x, end, t + left, left)) {
    return false;
  }
  State start = x;
  const auto flow = [&](const Time& length, State& y) {
    y = start;
    advance(y, t, length);
    require_finite(y, Time(t + length));
  };
  do {
    const Time length = tracker.locate(start, end, t, left, flow);
    t += length;
    left -= length;
    if (const auto error = tracker.error_at(end, t)) {
      throw breakdown_error(*error);
    }
    tracker.switch_at(end, t);
    if (left == 0) {
      break;
    }
    start = end;
    flow(left, end);
  } while (tracker.finds_event(start, end, t + left, left));
  return true;
}

} // namespace odeint_fuzzy::detail
