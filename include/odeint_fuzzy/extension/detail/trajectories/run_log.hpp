#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/model_record.hpp>

namespace odeint_fuzzy::detail {

// A way to go: in one step of `step`, or for an error-controlled method in none longer than that.
template <class Time>
struct stretch {
  Time from, to, step;
};

// The last time at which the g of an event is sampled before a stop at t. Many a g is not defined
// before time zero, where most runs start.
template <class Time>
Time last_sample_before(const time_rule<Time>& rule, const Time& t) {
  return rule.coincide(t, 0) ? Time(0) : rule.just_before(t);
}

// One entry of a run: an edit, or a row of even outputs.
template <class T, class Time>
class leg {
public:
  leg(const Time& t, const Time& dt, const event_cursor<Time>& events)
      : cursor(events), start_(t), last_(t), end_(t + dt), dt_(dt) {}
  // With no outputs, for a flow that does not take the driver's steps.
  leg(const stretch<Time>& way, const time_rule<Time>& rule)
      : cursor(event_cursor<Time>::at(rule, way.from)),
        start_(way.from),
        last_(way.to - way.step),
        end_(way.to),
        dt_(way.step) {}
  leg(const Time& t, row_edit<T> edit) : start_(t), last_(t), end_(t), edit_(std::move(edit)) {}

  const row_edit<T>& edit() const { return edit_; }
  const Time& start() const { return start_; }
  const Time& spacing() const { return dt_; }
  const Time& end() const { return end_; }

  // Every trajectory crossed each of these outputs in one easy step. So no pulse hides here, and
  // later ones need not stop at them.
  bool is_smooth = false;
  std::shared_ptr<const model_record<T, Time>> model;
  // That is not the one of the leg before.
  bool changes_model = false;
  // At its start: where it stands among its timed events, and the last time that the g's of the
  // others were given.
  event_cursor<Time> cursor;
  Time sampled_until = 0;

  // Takes in the output that follows, if it is one more of the same.
  bool absorb(const leg& next, bool keeps_each_time) {
    unsigned fitting = 0;
    for (const unsigned rule : {added, multiplied, fused}) {
      fitting |= time(rule, count_, last_) == next.start_ ? rule : 0;
    }
    if (edit_ || next.changes_model || next.dt_ != dt_ ||
        (keeps_each_time && (fitting & rules_) == 0)) {
      return false;
    }
    rules_ &= fitting;
    ++count_;
    last_ = next.start_;
    end_ = next.end_;
    // The rule that has had the last word on the events at the end.
    cursor.rule = next.cursor.rule;
    is_smooth = is_smooth && next.is_smooth;
    return true;
  }

  stretch<Time> whole() const { return {start_, end(), is_smooth ? Time(end() - start_) : dt_}; }

  // Times come back bit for bit, since a forcing that jumps at an output would tell two roundings
  // apart.
  template <class Visitor>
  void for_each_output(Visitor visit) const {
    Time t = start_;
    for (std::size_t n = 0; n < count_; t = time(rules_, ++n, t)) {
      visit(stretch<Time>{t, t + dt_, dt_});
    }
  }

private:
  // The ways in which a driver may have worked out its times.
  static constexpr unsigned added = 1, multiplied = 2, fused = 4;

  Time time(unsigned allowed, std::size_t n, const Time& previous) const {
    using std::fma;
    const auto steps = static_cast<Time>(n);
    if ((allowed & added) != 0) {
      return previous + dt_;
    }
    // The inner fma is a product that the compiler cannot fuse with the sum.
    return (allowed & fused) != 0 ? Time(fma(steps, dt_, start_))
                                  : Time(start_ + fma(steps, dt_, Time(0)));
  }

  Time start_, last_, end_, dt_ = 0;
  std::size_t count_ = 1;
  unsigned rules_ = added | multiplied | fused;
  row_edit<T> edit_;
};

// The legs of a run, for trajectories that join it late. Even outputs take no room.
template <class T, class Time>
class run_log {
public:
  const std::vector<leg<T, Time>>& legs() const { return legs_; }

  void push(leg<T, Time> next) {
    next.changes_model = !legs_.empty() && next.model != legs_.back().model;
    const auto stepped = std::find_if(legs_.rbegin(), legs_.rend(),
                                      [](const leg<T, Time>& each) { return !each.edit(); });
    if (stepped == legs_.rend()) {
      next.sampled_until = last_sample_before(next.cursor.rule, next.start());
    } else {
      const time_rule<Time>& rule = stepped->cursor.rule;
      next.sampled_until =
          rule.later(stepped->sampled_until, last_sample_before(rule, stepped->end()));
    }
    legs_.push_back(std::move(next));
  }
  void pop() { legs_.pop_back(); }

  // Merges the last leg into the one before, where it can. A long log gives up telling smooth
  // outputs from others.
  void settle(bool is_smooth, bool keeps_each_time) {
    leg<T, Time>& last = legs_.back();
    last.is_smooth = is_smooth;
    if (legs_.size() > 1) {
      leg<T, Time>& before = legs_[legs_.size() - 2];
      if ((before.is_smooth == is_smooth || legs_.size() > 128) &&
          before.absorb(last, keeps_each_time)) {
        pop();
      }
    }
  }

private:
  std::vector<leg<T, Time>> legs_;
};

} // namespace odeint_fuzzy::detail
