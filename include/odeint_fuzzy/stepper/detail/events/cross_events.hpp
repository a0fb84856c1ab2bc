#pragma once

#include <cmath>

#include <odeint_fuzzy/stepper/detail/events/case_tracker.hpp>

namespace odeint_fuzzy::detail {

// Takes a fixed step of length `left` from (x, t) through whatever events it holds. `end` arrives
// as its result under the cases at t, and advance(y, t, dt) is a step of a one-step method under
// the cases of the moment. True if there was an event.
template <class State, class Time, class Advance>
bool cross_events(case_tracker<State, Time>& tracker, const State& x, State& end, Time t, Time left,
                  const global_error& error, Advance advance) {
  require_finite(end, Time(t + left));
  if (!tracker.suspects_event(x, end, t + left, left)) {
    return false;
  }
  State start = x;
  const auto flow = [&](const Time& length, State& y) {
    y = start;
    advance(y, t, length);
    require_finite(y, Time(t + length));
  };
  bool has_crossed = false;
  do {
    step_span step{start, end, t, left, flow};
    if (!tracker.end_at_event(step, error)) {
      break;
    }
    has_crossed = true;
    t += step.dt;
    left -= step.dt;
    if (const auto breakdown = tracker.error_at(end, t)) {
      throw breakdown_error(*breakdown);
    }
    tracker.switch_at(end, t);
    if (left == 0) {
      break;
    }
    start = end;
    flow(left, end);
  } while (tracker.suspects_event(start, end, t + left, left));
  return has_crossed;
}

// The same through a fast transient, in pieces so short that leaps(before, after) is false for
// each. It sets `end`.
template <class State, class Time, class Advance, class Leaps>
bool cross_transient(case_tracker<State, Time>& tracker, const State& x, State& end, const Time& t,
                     const Time& dt, const global_error& error, Advance advance, Leaps leaps) {
  State start = x;
  bool has_crossed = false;
  // As shares of the step, which add up exactly.
  for (double done = 0, piece = 0.5; done < 1;) {
    const Time from = t + static_cast<Time>(done) * dt;
    const Time length = static_cast<Time>(piece) * dt;
    advance(end = start, from, length);
    if (piece > 0x1p-40 && leaps(start, end)) {
      piece /= 2;
      continue;
    }
    has_crossed |= cross_events(tracker, start, end, from, length, error, advance);
    start = end;
    done += piece;
    piece *= std::fmod(done, 2 * piece) == 0 ? 2 : 1;
  }
  return has_crossed;
}

} // namespace odeint_fuzzy::detail
