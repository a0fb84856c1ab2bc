#pragma once

#include <algorithm>
#include <boost/iterator/iterator_categories.hpp>
#include <cstddef>
#include <limits>
#include <type_traits>

#include <odeint_fuzzy/stepper/detail/run/clock.hpp>

// The times at which a driver shows the state to its observer. They are worked out as a Time, and
// the observer gets them as a Shown.
namespace odeint_fuzzy::detail {

// dt, or less if t + dt would lie past `end`, if only by rounding.
template <class Time>
Time step_within(const Time& t, Time dt, const Time& end) {
  const auto passes = [&](const Time& h) { return h > 0 ? t + h > end : t + h < end; };
  if (passes(dt)) {
    dt = end - t;
  }
  return passes(dt) ? Time(dt * (1 - epsilon<Time>())) : dt;
}

// Steps of dt must advance the time all the way. An end of 1e15 or more is how programs say that
// only an exception is to end the run.
template <class Time>
void require_advance(const Time& start, const Time& end, const Time& dt) {
  if (start + dt == start) {
    fail("the step dt = ", dt, " is too short to advance the time from t = ", start);
  }
  if (end - dt == end && absolute(end) < Time(1e15)) {
    fail("the step dt = ", dt, " is too short to advance the time from t = ", start, " to ", end);
  }
}

template <class Time>
void require_span(const Time& start, const Time& end, const Time& dt) {
  require_step(start, dt);
  if (is_nan(end) || time_rule(start, dt).leaves_a_step(end, start - dt)) {
    fail("steps of dt = ", dt, " do not lead from t = ", start, " to the end time ", end);
  }
}

// start, start + dt, and so on.
template <class Time, class Shown = Time>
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
    require_advance(start, end, dt);
    even_outputs outputs{start, dt, (std::numeric_limits<std::size_t>::max)(), end};
    const Time ratio = (end - start) / dt;
    // No run gets as far as that.
    if (ratio < (std::min)(Time(1e15), static_cast<Time>(outputs.intervals) / 2)) {
      outputs.intervals = static_cast<std::size_t>((std::max<Time>)(0, ratio - 2));
      while (!outputs.rule().leaves_a_step(end, outputs.at(outputs.intervals) + dt)) {
        ++outputs.intervals;
      }
    }
    return outputs;
  }

  Time at(std::size_t n) const { return start + static_cast<Time>(n) * dt; }

  time_rule<Time> rule() const { return {start, dt}; }
  Time time() const { return at(reached); }
  Shown shown() const { return static_cast<Shown>(time()); }
  // The time to step to: this output's, but none past the end.
  Time target() const { return rule().earlier(time(), end); }
  bool leaves_a_step(const Time& t) const { return rule().leaves_a_step(t, target()); }
  Time last() const { return rule().earlier(at(intervals), end); }
  bool is_last() const { return reached == intervals; }
  void advance() { ++reached; }
};

// The times of a list, which is not empty. It is read once, and one time ahead.
template <class Time, class Iterator, class Shown = Time>
class listed_outputs {
public:
  listed_outputs(Iterator first, Iterator last, const Time& step, bool is_guess)
      : dt(step), time_(static_cast<Time>(*first)), previous_(time_), next_(++first), end_(last) {
    require_step(time_, dt);
    rule_ =
        time_rule<Time>::up_to(time_, is_last() ? time_ : static_cast<Time>(*next_), dt, is_guess);
  }

  const time_rule<Time>& rule() const { return rule_; }
  Time time() const { return time_; }
  Shown shown() const { return static_cast<Shown>(time_); }
  Time target() const { return time_; }
  // Steps start afresh from each output, so the earlier ones add nothing to their rounding.
  bool leaves_a_step(const Time& t) const {
    return time_rule<Time>::up_to(previous_, time_, dt, false).leaves_a_step(t, time_);
  }
  // The last that can be known by now.
  Time last() const {
    if constexpr (std::is_convertible_v<typename boost::iterator_traversal<Iterator>::type,
                                        boost::bidirectional_traversal_tag>) {
      Iterator last = end_;
      return is_last() ? time_ : static_cast<Time>(*--last);
    } else {
      return time_;
    }
  }
  bool is_last() const { return next_ == end_; }
  void advance() {
    const auto next = static_cast<Time>(*next_);
    if (is_nan(next) || (rule_.is_before(next, time_) && !rule_.coincide(time_, next))) {
      fail("the output time ", next, " follows ", time_, ", against the direction of dt = ", dt);
    }
    previous_ = time_;
    time_ = next;
    ++next_;
  }

  Time dt;

private:
  Time time_, previous_;
  Iterator next_, end_;
  time_rule<Time> rule_;
};

} // namespace odeint_fuzzy::detail
