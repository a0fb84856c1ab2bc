#pragma once

#include <algorithm>
#include <optional>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/system/detail/timetable.hpp>

namespace odeint_fuzzy::detail {

template <class Time>
void require_step(const Time& t, const Time& dt) {
  if (dt == 0 || !is_finite(dt)) {
    fail("the step dt must be finite and not zero, but it is ", dt);
  }
  if (!is_finite(t)) {
    fail("the time t must be finite, but it is ", t);
  }
}

// Where a stepper's run has got to, in time and among the events, and the run's time_rule.
template <class Time>
class run_clock {
public:
  // A driver of this library knows its run beforehand, and tells the rule and each next output.
  void plan(const time_rule<Time>& rule) {
    planned_ = rule;
    aim_at(rule.start());
  }
  void aim_at(const Time& output) { next_output_ = output; }

  // Whether a step from t goes on from the last one.
  bool continues_at(const Time& t) const { return last_dt_ != 0 && rule_.coincide(now_, t); }
  // The same at less cost. It may say no by mistake, as its margin is that of the last resume().
  bool is_near(const Time& t) const { return absolute<Time>(t - now_) <= margin_; }

  // Takes up the rule for a step of dt from t, and returns whether the step goes on from the last.
  // `unit` is the rounding unit of the caller's times.
  bool resume(const Time& t, const Time& dt, const Time& unit) {
    const bool continues = continues_at(t);
    if (planned_ &&
        (planned_->is_forward() == (dt < 0) || !(continues || t == planned_->start()))) {
      planned_.reset();
    }
    if (planned_) {
      rule_ = *planned_;
    } else {
      // In anyone else's loop, the steps so far are all that is known of the run.
      const bool is_same_run = continues && !reverses(dt);
      const Time start = is_same_run ? rule_.start() : t;
      longest_dt_ = (std::max)(is_same_run ? longest_dt_ : Time(0), absolute(dt));
      const Time step = (std::min<Time>)(longest_dt_, absolute<Time>(t - start) + absolute(dt));
      rule_ = {start, dt < 0 ? Time(-step) : step, unit};
    }
    margin_ = rule_.margin(t);
    return continues;
  }

  // The same for a step through events whose times were rounded to `listed_unit`.
  event_cursor<Time> resume_events(const Time& t, const Time& dt, const Time& unit,
                                   double listed_unit) {
    const bool knows_frontier = resume(t, dt, unit) && frontier_left_at_ == now_;
    const time_rule<Time> rule = rule_.allowing_for(static_cast<Time>(listed_unit));
    return knows_frontier ? event_cursor<Time>{rule, frontier_} : event_cursor<Time>::at(rule, t);
  }
  // Keeps the cursor's place for a step from now().
  void leave_events(const event_cursor<Time>& cursor) {
    frontier_left_at_ = now_;
    frontier_ = cursor.frontier;
  }

  // The first time at which the state may be looked at, after a step that is to end at `end`.
  Time next_output(const Time& end) const {
    return planned_ ? rule_.later(end, next_output_) : end;
  }

  bool reverses(const Time& dt) const { return (dt < 0) != (last_dt_ < 0); }
  const time_rule<Time>& rule() const { return rule_; }
  const Time& now() const { return now_; }
  const Time& last_dt() const { return last_dt_; }

  void set(const Time& t, const Time& dt) {
    now_ = t;
    last_dt_ = dt;
  }

private:
  Time now_ = 0, last_dt_ = 0, margin_ = 0, longest_dt_ = 0, next_output_ = 0;
  time_rule<Time> rule_;
  std::optional<time_rule<Time>> planned_;
  std::optional<Time> frontier_left_at_;
  event_time frontier_ = 0;
};

} // namespace odeint_fuzzy::detail
