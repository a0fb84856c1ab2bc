#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/signal.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

namespace odeint_fuzzy::detail {

// Makes a model's events on one cohort. It ends a stretch at the first rise of any g in any lane,
// and shows another watch the steps up to there.
//
// A g is armed while it is not above zero.
template <class T, class Time>
class event_watch final : public step_watch<T, Time> {
public:
  explicit event_watch(const input_space<T>& space) : space_(space) {}

  void take_up(const model_record<T, Time>& model) override {
    if (&model != std::exchange(model_, &model)) {
      events_ = model.events;
    }
  }

  // Returns what the flow is to show its steps, or null. Each g is sampled at least every
  // `spacing`.
  step_watch<T, Time>* attach(const cohort<T>& group, const Time& spacing,
                              step_watch<T, Time>* other) {
    group_ = &group;
    spacing_ = spacing;
    other_ = other;
    trusted_.assign(group.count * events_.size(), 0);
    rises_.clear();
    return model_->has_crossings() ? this : other;
  }

  // A driver's step may start a rounding away from where its last one ended. A g that turns in
  // between must rise once all the same.
  void join(const Time& last_end, const Time& start) {
    last_end_ = last_end;
    start_ = start;
  }

  void begin(bool is_repeat) override {
    rises_.clear();
    if (other_ != nullptr) {
      other_->begin(is_repeat);
    }
  }

  Time note(const step_view<T, Time>& step) override {
    const Time end = (this->*model_->find_rises)(step);
    return other_ != nullptr ? other_->note({step.from, end, step.row_at}) : end;
  }

  // Returns the time of the first, or the end of the step.
  Time find_rises(const step_view<T, Time>& step) {
    Time end = step.to;
    const auto is_before = [&](const Time& a, const Time& b) {
      return step.from < step.to ? a < b : b < a;
    };
    for_each_crossing([&](std::size_t lane, std::size_t event) {
      rise_reader reader{*this, step, lane, event};
      reader.last = {step.from, reader.value_at(step.from)};
      rearm_if_halted(reader);
      if (!signal_scan<T, Time, rise_reader>(reader, spacing_, 64 * epsilon<T>(),
                                             trusted_[lane * events_.size() + event])
               .run(reader.last, step.to)) {
        rises_.push_back({lane, event, reader.last.t});
        // Only the first needs locating.
        if (is_before(end, reader.risen.t) && is_before(reader.last.t, end)) {
          reader.risen = {end, reader.value_at(end)};
        }
        if (is_before(reader.last.t, end) && reader.risen.value > 0) {
          end = locate(
              reader.last, reader.risen, [&](const Time& s) { return reader.value_at(s); },
              [](const T& g) { return g > 0; });
        }
      }
    });
    // Those that were not yet armed for this rise will be found again.
    rises_.erase(std::remove_if(rises_.begin(), rises_.end(),
                                [&](const rise& each) { return is_before(end, each.armed_at); }),
                 rises_.end());
    for (rise& each : rises_) {
      look_back(each, {*this, step, each.lane, each.event}, end);
    }
    return end;
  }

  bool has_ended() const override {
    return !rises_.empty() || (other_ != nullptr && other_->has_ended());
  }

  // With the rows at the end of a stretch.
  void make_rises(const Time& t, bool is_forward) {
    for (std::size_t lane = 0; !rises_.empty() && lane < group_->count; ++lane) {
      due_.clear();
      const rise* last = nullptr;
      for (const rise& each : rises_) {
        if (each.lane == lane && g_of(each.event, lane, t) > 0) {
          due_.push_back(each.event);
          memory_of(lane, each.event).approach = static_cast<double>(each.approach);
          last = &each;
        }
      }
      make_due(lane, t, is_forward);
      if (due_.size() == 1) {
        std::copy(last->resting_row.begin(), last->resting_row.end(), group_->row(lane));
      }
    }
    rises_.clear();
  }

  // Makes an edit in one lane, and then the events whose g it has carried across zero.
  void edit(row_edit<T>& change, std::size_t lane, const Time& t) {
    due_.clear();
    edit_once(change, lane, t);
    make_due(lane, t, true);
  }

  void make_timed(const timetable::entry& met, const Time& t) {
    for (std::size_t lane = 0; lane < group_->count; ++lane) {
      course& onward = group_->course_of(lane);
      onward.is_fresh = true;
      if (met.edits && !onward.is_stopped) {
        edit(events_[met.event].edit, lane, t);
      }
    }
  }

private:
  using point = signal_point<T, Time>;

  struct rise {
    std::size_t lane, event;
    Time armed_at;
    T approach = 0;
    // For a stop: the last state at which g is armed, so that a new run from there stops too.
    std::vector<T> resting_row = {};
  };

  struct rise_reader {
    event_watch& watch;
    const step_view<T, Time>& step;
    std::size_t lane, event;
    point last = {}, risen = {};

    T value_at(const Time& t) const {
      const bool is_behind = t == watch.start_ || (t < watch.last_end_) == (step.from < step.to);
      return watch.events_[event].g(watch.space_, step.row_at(lane, t), watch.group_->point(lane),
                                    is_behind ? watch.last_end_ : t) -
             watch.rest_of(lane, event);
    }
    static T level() { return 0; }
    static bool wants(const T& sign, const T& known) { return sign > 0 ? known <= 0 : known > 0; }
    bool read(const point& next) {
      const bool rises = last.value <= 0 && next.value > 0;
      (rises ? risen : last) = next;
      return !rises;
    }
  };

  event_memory& memory_of(std::size_t lane, std::size_t event) const {
    std::vector<event_memory>& all = group_->course_of(lane).events;
    all.resize((std::max)(all.size(), event + 1));
    return all[event];
  }
  T rest_of(std::size_t lane, std::size_t event) const {
    const std::vector<event_memory>& all = group_->course_of(lane).events;
    return event < all.size() ? static_cast<T>(all[event].rest) : T(0);
  }

  void look_back(rise& found, const rise_reader& reader, const Time& end) const {
    const Time& from = reader.step.from;
    const T g = reader.value_at(end);
    if (events_[found.event].edit && g > 0) {
      const Time delta = (reader.step.to - from) / 1024;
      const Time other = absolute<Time>(end - from) > absolute(delta) ? end - delta : end + delta;
      found.approach =
          other == end ? T(0)
                       : absolute<T>((g - reader.value_at(other)) / static_cast<T>(end - other));
    }
    Time back = 4 * epsilon<Time>() * (std::max)(absolute(from), absolute(end));
    for (int n = 0; n < 6 && events_[found.event].stops && g > 0 && found.resting_row.empty();
         ++n, back *= 4) {
      const Time before =
          from < end ? (std::max<Time>)(end - back, from) : (std::min<Time>)(end + back, from);
      if (reader.value_at(before) <= 0) {
        const T* const row = reader.step.row_at(found.lane, before);
        found.resting_row.assign(row, row + space_.components());
      }
    }
  }

  // An edit is made a rounding past zero. If it has halted the rise, as when a ball no longer
  // bounces, g would never be armed again, and the ball would fall through the floor.
  void rearm_if_halted(rise_reader& reader) const {
    if (reader.event >= group_->course_of(reader.lane).events.size()) {
      return;
    }
    event_memory& memory = memory_of(reader.lane, reader.event);
    const Time& from = reader.step.from;
    const Time soon = static_cast<Time>(memory.time + moment(memory.time));
    if (memory.approach > 0 && soon <= reader.step.to) {
      const auto least_rise = static_cast<T>((memory.rest > 0 ? 0.5 : 1e-4) * moment(memory.time) *
                                             std::exchange(memory.approach, 0));
      const T here = reader.last.value;
      if (here > 0 && here < least_rise && reader.value_at((std::max)(soon, from)) < least_rise) {
        memory.rest =
            (memory.rest + static_cast<double>(here)) * (1 + 4 * static_cast<double>(epsilon<T>()));
        memory.has_halted = true;
        reader.last.value = reader.value_at(from);
      }
    }
  }

  // Short beside the run, and long beside the rounding of t.
  double moment(double t) const {
    const auto spacing = static_cast<double>(spacing_);
    return (std::min)(1e7 * static_cast<double>(epsilon<Time>()) * (std::abs(t) + spacing),
                      spacing / 1000);
  }

  template <class Visitor>
  void for_each_crossing(Visitor visit) {
    for (std::size_t lane = 0; lane < group_->count; ++lane) {
      for (std::size_t event = 0; event < events_.size() && !group_->course_of(lane).is_stopped;
           ++event) {
        if (events_[event].g) {
          visit(lane, event);
        }
      }
    }
  }

  T g_of(std::size_t event, std::size_t lane, const Time& t) {
    return events_[event].g(space_, group_->row(lane), group_->point(lane), t) -
           rest_of(lane, event);
  }

  void edit_once(row_edit<T>& change, std::size_t lane, const Time& t) {
    armed_.clear();
    for (std::size_t event = 0; event < events_.size(); ++event) {
      if (events_[event].g && g_of(event, lane, t) <= 0) {
        armed_.push_back(event);
      }
    }
    change(space_, group_->row(lane), group_->point(lane));
    require_finite_row(*group_, lane, space_.components(), t, true);
    group_->course_of(lane).is_fresh = true;
    group_->course_of(lane).next_step = 0;
    std::copy_if(armed_.begin(), armed_.end(), std::back_inserter(due_),
                 [&](std::size_t event) { return g_of(event, lane, t) > 0; });
  }

  void make_due(std::size_t lane, const Time& t, bool is_forward) {
    course& onward = group_->course_of(lane);
    // An edit may add to them.
    for (std::size_t n = 0; n < due_.size() && !onward.is_stopped; ++n) {
      row_event<T, Time>& event = events_[due_[n]];
      const double step = (std::min)(onward.next_step, 4 * gap_since_last(lane, due_[n], t));
      if (event.edit) {
        if (!is_forward) {
          fail("the edit at t = ", t, " is met backwards in time, and cannot be undone");
        }
        edit_once(event.edit, lane, t);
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
    const auto rounding = static_cast<double>(epsilon<Time>());
    if ((has_rested && gap <= 4 * moment(now)) ||
        gap <= 4096 * rounding * std::abs(now) + 1e-11 * static_cast<double>(spacing_)) {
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
  step_watch<T, Time>* other_ = nullptr;
  Time spacing_ = 0, last_end_ = 0, start_ = 0;
  std::vector<Time> trusted_;
  std::vector<rise> rises_;
  std::vector<std::size_t> armed_, due_;
};

ODEINT_FUZZY_INSTANCE(class event_watch<double, double>)

} // namespace odeint_fuzzy::detail
