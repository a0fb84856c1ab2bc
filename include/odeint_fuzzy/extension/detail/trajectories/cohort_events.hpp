#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <iterator>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

namespace odeint_fuzzy::detail {

// Makes a model's events on the trajectories of one cohort, and gives their functions g.
//
// A g is armed while it is not above zero. Between two stops, at outputs or timed events, it is
// given no time that is the same as theirs. At a stop its time then leaps from just before to just
// after. So a g that rises at that time, as t - 8 does at 8, is an event of the stop like the timed
// ones: it comes after the output, and in the order written.
template <class T, class Time>
class cohort_events {
public:
  explicit cohort_events(const input_space<T>& space) : space_(space) {}

  // `watch`, if any, is told of each edit.
  void attach(const cohort<T>& group, const leg<T, Time>& part, step_watch<T, Time>* watch) {
    if (part.model.get() != std::exchange(model_, part.model.get())) {
      events_ = model_->events;
    }
    for (row_event<T, Time>& event : events_) {
      if (event.g) {
        event.g.bind(space_, group);
      }
    }
    group_ = &group;
    watch_ = watch;
    rule_ = part.cursor.rule;
    spacing_ = absolute(part.spacing());
    first_time_ = last_time_ = part.sampled_until;
  }

  const cohort<T>& group() const { return *group_; }
  const time_rule<Time>& rule() const { return rule_; }
  const Time& spacing() const { return spacing_; }
  std::size_t size() const { return events_.size(); }
  const row_event<T, Time>& operator[](std::size_t event) const { return events_[event]; }

  // A stop at t, on the way to `output`. Then come make_timed for its entries, and depart.
  void stop_at(const Time& t, const Time& output) {
    before_stop_ = last_time_;
    first_time_ = last_time_ = rule_.later(
        before_stop_, rule_.earlier(rule_.just_after(t), last_sample_before(rule_, output)));
    passed_ = 0;
  }

  void make_timed(const timetable::entry& met, const Time& t) {
    make_rises_at_stop(met.event + 1, t);
    for (std::size_t lane = 0; lane < group_->count; ++lane) {
      course& onward = group_->course_of(lane);
      onward.is_fresh = true;
      if (met.edits && !onward.is_stopped) {
        edit(events_[met.event].edit, met.row, lane, t);
      }
    }
  }

  void depart(const Time& t, const Time& next_stop) {
    // A timed event at the same time has yet to come, and the g's wait for it.
    if (passed_ == 0 && rule_.coincide(t, next_stop)) {
      first_time_ = last_time_ = before_stop_;
      return;
    }
    make_rises_at_stop(events_.size(), t);
    last_time_ = rule_.later(first_time_, last_sample_before(rule_, next_stop));
  }

  // Makes an edit in one lane, and then the events whose g it has carried across zero.
  void edit(row_edit<T>& change, std::size_t table_row, std::size_t lane, const Time& t) {
    due_.clear();
    edit_once(change, table_row, lane, t);
    make_due(lane, t);
  }

  // Makes these events, whose g has risen, in one lane. Returns how many that came to.
  std::size_t make_risen(const std::vector<std::size_t>& risen, std::size_t lane, const Time& t) {
    due_ = risen;
    make_due(lane, t);
    return due_.size();
  }

  // The time that a g is given at t.
  Time time_for_g(const Time& t) const {
    return rule_.later(first_time_, rule_.earlier(t, last_time_));
  }
  T g_on(const T* row, std::size_t event, std::size_t lane, const Time& given) {
    const std::vector<event_memory>& all = group_->course_of(lane).events;
    return events_[event].g(lane, row, given) -
           (event < all.size() ? static_cast<T>(all[event].rest) : T(0));
  }
  T g_of(std::size_t event, std::size_t lane, const Time& t) {
    return g_on(group_->row(lane), event, lane, time_for_g(t));
  }

  // Whether a g that has leapt from `before` to `after`, at the time `given`, has landed on zero
  // and gone up from there, as fmod(t, 24) does. No sample would find it at zero.
  bool has_bounced(const T& before, const T& after, const T* row, std::size_t event,
                   std::size_t lane, const Time& given) {
    if (!(after > 0 && before > 64 * after)) {
      return false;
    }
    const T gain = g_on(row, event, lane, rule_.moved(given, 4 * rule_.margin(given))) - after;
    return after <= gain && before > 64 * gain;
  }

  event_memory& memory_of(std::size_t lane, std::size_t event) const {
    std::vector<event_memory>& all = group_->course_of(lane).events;
    all.resize((std::max)(all.size(), event + 1));
    return all[event];
  }

  // Short beside the run, and long beside the rounding of t.
  double moment(double t) const {
    const auto spacing = static_cast<double>(spacing_);
    return (std::min)(1e7 * static_cast<double>(epsilon<Time>()) * (std::abs(t) + spacing),
                      spacing / 1000);
  }

private:
  // Of the events that are written before number `end`.
  void make_rises_at_stop(std::size_t end, const Time& t) {
    for (; passed_ < end; ++passed_) {
      for (std::size_t lane = 0; events_[passed_].g && lane < group_->count; ++lane) {
        if (!group_->course_of(lane).is_stopped && rises_at_stop(passed_, lane, t)) {
          make_risen({passed_}, lane, t);
        }
      }
    }
  }

  bool rises_at_stop(std::size_t event, std::size_t lane, const Time& t) {
    const T after = g_of(event, lane, t);
    if (!(after > 0)) {
      return false;
    }
    try {
      const T before = g_on(group_->row(lane), event, lane, before_stop_);
      return before <= 0 || has_bounced(before, after, group_->row(lane), event, lane, first_time_);
    } catch (const std::exception&) {
      // A g need not be defined before the run's start.
      return false;
    }
  }

  void edit_once(row_edit<T>& change, std::size_t table_row, std::size_t lane, const Time& t) {
    if (watch_ != nullptr) {
      watch_->before_edit(lane, t);
      if (watch_->has_ended()) {
        return;
      }
    }
    armed_.clear();
    for (std::size_t event = 0; event < events_.size(); ++event) {
      if (events_[event].g && g_of(event, lane, t) <= 0) {
        armed_.push_back(event);
      }
    }
    change(space_, group_->row(lane), group_->point(lane), table_row);
    require_finite_row(*group_, lane, space_.components(), t, true);
    group_->course_of(lane).is_fresh = true;
    group_->course_of(lane).next_step = 0;
    std::copy_if(armed_.begin(), armed_.end(), std::back_inserter(due_),
                 [&](std::size_t event) { return g_of(event, lane, t) > 0; });
  }

  void make_due(std::size_t lane, const Time& t) {
    course& onward = group_->course_of(lane);
    // An edit may add to them.
    for (std::size_t n = 0; n < due_.size() && !onward.is_stopped; ++n) {
      row_event<T, Time>& event = events_[due_[n]];
      const double step = (std::min)(onward.next_step, 4 * gap_since_last(lane, due_[n], t));
      if (event.edit) {
        if (!rule_.is_forward()) {
          fail("the edit at t = ", t, " is met backwards in time, and cannot be undone");
        }
        edit_once(event.edit, 0, lane, t);
      }
      onward.is_stopped = event.stops;
      onward.is_fresh = true;
      // The next may come sooner still, and must not be lost in the start of a long step.
      onward.next_step = step;
    }
  }

  double gap_since_last(std::size_t lane, std::size_t event, const Time& t) const {
    course& onward = group_->course_of(lane);
    const auto now = static_cast<double>(t);
    event_memory& memory = memory_of(lane, event);
    const double gap = std::abs(now - std::exchange(memory.time, now));
    const bool has_rested = std::exchange(memory.has_halted, false);
    if (is_finite(gap)) {
      onward.longest_gap = (std::max)(onward.longest_gap, gap);
      onward.fineness = gap / onward.longest_gap;
    }
    // Rises are located as finely as Time allows, however coarse the driver's own times are.
    const time_rule<Time> finest(0, spacing_);
    const bool is_at_once =
        (has_rested && gap <= 4 * moment(now)) ||
        gap <= static_cast<double>(finest.margin(t) + 1024 * finest.rounding(t));
    // A trajectory that grazes the level may come back at once, but only once.
    const bool was_soon = std::exchange(memory.gap, gap) <= static_cast<double>(spacing_) / 100;
    if (is_at_once && was_soon) {
      throw chatter_error(
          message("event ", event, " comes again after ", gap, " at t = ", t,
                  ", and so without end, as a ball's bounces do. Add a stop_when for "
                  "the state at rest, or let the system hold it there"),
          now);
    }
    return gap;
  }

  const input_space<T>& space_;
  const model_record<T, Time>* model_ = nullptr;
  std::vector<row_event<T, Time>> events_;
  const cohort<T>* group_ = nullptr;
  step_watch<T, Time>* watch_ = nullptr;
  time_rule<Time> rule_;
  Time spacing_ = 0;
  // The time that the g's had before the last stop, and the span of those that they get now.
  Time before_stop_ = 0, first_time_ = 0, last_time_ = 0;
  // How many events have had their turn at that stop.
  std::size_t passed_ = 0;
  std::vector<std::size_t> armed_, due_;
};

ODEINT_FUZZY_INSTANCE(class cohort_events<double, double>)

} // namespace odeint_fuzzy::detail
