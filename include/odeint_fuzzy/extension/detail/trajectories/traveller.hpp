#pragma once

#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/trajectories/event_watch.hpp>

namespace odeint_fuzzy::detail {

// Takes cohorts along legs, through their events. Each thread has its own.
template <class T, class Time, class Flow>
class traveller {
public:
  using flow_type = Flow;

  traveller(const input_space<T>& space, Flow flow) : flow_(std::move(flow)), rises_(space) {}

  // True if that took one easy step. It stops short once the watch has ended.
  bool follow(const cohort<T>& group, const leg<T, Time>& part,
              step_watch<T, Time>* watch = nullptr) {
    flow_.field().bind(group, *part.model);
    if (watch != nullptr) {
      watch->take_up(*part.model);
    }
    step_watch<T, Time>* const shown = rises_.attach(group, part, watch);
    cohort_events<T, Time>& events = rises_.events;
    row_edit<T> change = part.edit();
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      group.course_of(lane).is_fresh |= part.changes_model;
      if (change) {
        events.edit(change, 0, lane, part.start());
      }
    }
    if (change) {
      return false;
    }
    event_cursor<Time> cursor = part.cursor;
    bool was_easy = true;
    const auto go = [&](const stretch<Time>& way) {
      if (!part.model->times) {
        flow_.field().window = {};
        was_easy = cross(group, way, shown, watch);
        return;
      }
      events.stop_at(way.from, way.to);
      part.model->times->walk(
          cursor, way.from, way.to,
          [&](const timetable::entry& met, const Time& t) {
            if (!has_enough(watch)) {
              events.make_timed(met, t);
            }
          },
          [&](const Time& from, const Time& to, const time_window<Time>& window) {
            if (!has_enough(watch)) {
              events.depart(from, to);
            }
            flow_.field().window = window;
            was_easy = cross(group, {from, to, way.step}, shown, watch) && was_easy;
            if (to != way.to) {
              events.stop_at(to, way.to);
            }
          });
    };
    if constexpr (Flow::takes_the_drivers_steps) {
      part.for_each_output(go);
    } else {
      go(part.whole());
    }
    return was_easy;
  }

private:
  bool cross(const cohort<T>& group, stretch<Time> way, step_watch<T, Time>* shown,
             step_watch<T, Time>* watch) {
    for (bool is_first = true; !has_enough(watch); is_first = false) {
      if (is_at_rest(group)) {
        if (watch != nullptr) {
          watch->begin(false);
          watch->note(
              {way.from, way.to, [&](std::size_t lane, const Time&) { return group.row(lane); }});
        }
        return is_first;
      }
      const arrival<Time> end = flow_.cross(group, way, shown);
      if (watch != nullptr) {
        watch->end_stretch();
      }
      if (has_enough(watch)) {
        break;
      }
      rises_.make_rises(end.at);
      if (end.at == way.to) {
        return is_first && end.was_easy;
      }
      way.from = end.at;
    }
    return false;
  }

  static bool has_enough(const step_watch<T, Time>* watch) {
    return watch != nullptr && watch->has_ended();
  }

  static bool is_at_rest(const cohort<T>& group) {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      if (!group.course_of(lane).is_stopped) {
        return false;
      }
    }
    return true;
  }

  Flow flow_;
  event_watch<T, Time> rises_;
};

} // namespace odeint_fuzzy::detail
