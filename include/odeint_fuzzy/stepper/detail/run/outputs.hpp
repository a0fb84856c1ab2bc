#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <limits>

#include <odeint_fuzzy/stepper/detail/run/clock.hpp>

// The times at which a driver shows the state to its observer.
namespace odeint_fuzzy::detail {

// Whether a comes before b in the direction of dt. As in odeint, times within one epsilon are
// equal; unlike there, that margin shrinks with times near zero.
template <class Time>
bool precedes(const Time& a, const Time& b, const Time& dt) {
  const Time size = 1024 * (std::max)(absolute(a), absolute(b));
  return (dt > 0 ? Time(b - a) : Time(a - b)) > epsilon<Time>() * (std::min)(Time(1), size);
}

// dt, or less if t + dt would lie past `end`, if only by rounding.
template <class Time>
Time step_within(const Time& t, Time dt, const Time& end) {
  const auto passes = [&](const Time& h) { return h > 0 ? t + h > end : t + h < end; };
  if (passes(dt)) {
    dt = end - t;
  }
  return passes(dt) ? Time(dt * (1 - epsilon<Time>())) : dt;
}

template <class Time>
void require_advance(const Time& t, const Time& dt) {
  if (t + dt == t) {
    fail("the step dt = ", dt, " is too short to advance the time from t = ", t);
  }
}

template <class Time>
void require_span(const Time& start, const Time& end, const Time& dt) {
  require_step(start, dt);
  if (is_nan(end) || precedes(end, Time(start - dt), dt)) {
    fail("steps of dt = ", dt, " do not lead from t = ", start, " to the end time ", end);
  }
}

// start, start + dt, and so on.
template <class Time>
struct even_outputs {
  Time start, dt;
  std::size_t intervals;
  // No step may pass it, though the last output may do so by rounding.
  Time end;
  std::size_t reached = 0;

  static even_outputs counted(const Time& start, const Time& dt, std::size_t intervals) {
    require_step(start, dt);
    even_outputs outputs{start, dt, intervals, start};
    outputs.end = outputs.at(intervals) + dt;
    return outputs;
  }

  // Those that odeint's integrate_const observes.
  static even_outputs until(const Time& start, const Time& end, const Time& dt) {
    require_span(start, end, dt);
    require_advance(start, dt);
    even_outputs outputs{start, dt, (std::numeric_limits<std::size_t>::max)(), end};
    const Time ratio = (end - start) / dt;
    // No run gets as far as that.
    if (ratio < (std::min)(Time(1e15), static_cast<Time>(outputs.intervals) / 2)) {
      outputs.intervals = static_cast<std::size_t>((std::max<Time>)(0, ratio - 2));
      while (!precedes(end, Time(outputs.at(outputs.intervals) + dt), dt)) {
        ++outputs.intervals;
      }
    }
    return outputs;
  }

  Time at(std::size_t n) const { return start + static_cast<Time>(n) * dt; }

  Time time() const { return at(reached); }
  Time last() const {
    return dt > 0 ? (std::min)(at(intervals), end) : (std::max)(at(intervals), end);
  }
  bool is_last() const { return reached == intervals; }
  void advance() { ++reached; }
};

// The times of a list, which is not empty.
template <class Time, class Iterator>
class listed_outputs {
public:
  listed_outputs(Iterator first, Iterator last, const Time& step)
      : dt(step), time_(static_cast<Time>(*first)), next_(++first), end_(last) {
    require_step(time_, dt);
  }

  Time time() const { return time_; }
  Time last() const {
    Iterator last = end_;
    return is_last() ? time_ : static_cast<Time>(*--last);
  }
  bool is_last() const { return next_ == end_; }
  void advance() {
    const auto next = static_cast<Time>(*next_);
    // Times that were meant to be equal may differ by rounding.
    if (is_nan(next) || precedes(next, Time(time_ - rounding(time_)), dt)) {
      fail("the output time ", next, " follows ", time_, ", against the direction of dt = ", dt);
    }
    time_ = next;
    ++next_;
  }

  Time dt;

private:
  Time rounding(const Time& t) const { return (dt > 0 ? 16 : -16) * epsilon<Time>() * absolute(t); }

  Time time_;
  Iterator next_, end_;
};

} // namespace odeint_fuzzy::detail
