#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>
#include <odeint_fuzzy/system/detail/time_rule.hpp>

namespace odeint_fuzzy::detail {

// Events are listed before the run's type of time is known, so they are kept in the widest.
using event_time = long double;

// Times that a user has listed must be finite, and must not fall.
template <class Time, class Times>
std::vector<Time> sorted_times(const char* owner, const Times& given) {
  std::vector<Time> times;
  for (const auto& each : given) {
    const auto t = static_cast<Time>(each);
    if (!is_finite(t)) {
      fail("the times of ", owner, " must be finite, but number ", times.size(), " is ", t);
    }
    if (!times.empty() && t < times.back()) {
      fail("the times of ", owner, " must be sorted, but ", t, " follows ", times.back());
    }
    times.push_back(t);
  }
  return times;
}

// The open span between two events. The system is called within it alone, and so from one side.
template <class Time>
struct time_window {
  Time after = std::numeric_limits<Time>::lowest(), before = (std::numeric_limits<Time>::max)();
  // The time of the later event itself.
  Time next = before;

  Time confine(const Time& t) const { return t < after ? after : t > before ? before : t; }
};

// Where a run stands in a timetable.
template <class Time>
struct event_cursor {
  time_rule<Time> rule;
  // The events at lower times lie behind a run that goes forwards, and ahead of one that goes back.
  event_time frontier = 0;

  // Of a run that begins at t. An event at that time is still to come.
  static event_cursor at(const time_rule<Time>& rule, const Time& t) {
    return {rule, static_cast<event_time>(Time(t - rule.margin(t)))};
  }

  void arrive(const Time& t) {
    const auto reached = static_cast<event_time>(rule.just_before(t));
    frontier = rule.is_forward() ? (std::max)(frontier, reached) : (std::min)(frontier, reached);
  }
};

// The events of a system that lie at crisp times, in the order in which they come. An event is made
// as a step leaves its time, so one at an output waits for the next step.
class timetable {
public:
  struct entry {
    event_time time;
    // Its place among the system's events, and among that event's times.
    std::size_t event, row;
    bool edits;
  };

  // The part of a step up to its next event.
  template <class Time>
  struct passage {
    Time to;
    time_window<Time> window;
  };

  // `unit` is that to which the user's times were rounded.
  timetable(std::vector<entry> entries, double unit) : entries_(std::move(entries)), unit_(unit) {
    // A key holds a double, so the digits beyond that are sorted first.
    sort_by(entries_, [](const entry& each) {
      return sort_key(0, static_cast<double>(each.time - static_cast<double>(each.time)));
    });
    sort_by(entries_,
            [](const entry& each) { return sort_key(0, static_cast<double>(each.time)); });
  }

  double unit() const { return unit_; }

  // t, or the time of an edit that is still to come and lies just before it.
  template <class Time>
  Time first_due(const event_cursor<Time>& cursor, const Time& t) const {
    for (auto next = first_from(cursor.frontier);
         next != entries_.end() && time_of<Time>(*next) < t; ++next) {
      if (next->edits && cursor.rule.is_forward()) {
        return time_of<Time>(*next);
      }
    }
    return t;
  }

  // Calls meet(entry) for the events at t, as a step leaves it for `end`. The state is next looked
  // at no sooner than `output`.
  template <class Time, class Meet>
  passage<Time> leave(event_cursor<Time>& cursor, const Time& t, const Time& end,
                      const Time& output, Meet meet) const {
    const time_rule<Time>& rule = cursor.rule;
    auto next = first_from(cursor.frontier);
    const Time to = rule.is_forward() ? leave_forwards(cursor, next, t, end, output, meet)
                                      : leave_backwards(cursor, next, t, end, meet);
    const auto beside = [&](const entry& each, int side) {
      const Time at = time_of<Time>(each);
      return Time(at + side * rule.rounding(at));
    };
    time_window<Time> window;
    if (next != entries_.begin()) {
      window.after = beside(next[-1], 1);
    }
    if (next != entries_.end()) {
      window.before = beside(*next, -1);
      window.next = time_of<Time>(*next);
    }
    return {to, window};
  }

  // Calls meet(entry, time) for each event, and step(from, to, window) between them.
  template <class Time, class Meet, class Step>
  void walk(event_cursor<Time>& cursor, const Time& t, const Time& end, Meet meet,
            Step step) const {
    Time from = t;
    do {
      const passage<Time> part =
          leave(cursor, from, end, end, [&](const entry& each) { meet(each, from); });
      step(from, part.to, part.window);
      from = part.to;
    } while (from != end);
    cursor.arrive(end);
  }

private:
  using iterator = std::vector<entry>::const_iterator;

  template <class Time>
  static Time time_of(const entry& each) {
    return static_cast<Time>(each.time);
  }

  iterator first_from(event_time frontier) const {
    return std::partition_point(entries_.begin(), entries_.end(),
                                [&](const entry& each) { return each.time < frontier; });
  }

  // Both move `next` past the events that they meet, and return where the step is to end.
  template <class Time, class Meet>
  Time leave_forwards(event_cursor<Time>& cursor, iterator& next, const Time& t, const Time& end,
                      const Time& output, Meet& meet) const {
    const time_rule<Time>& rule = cursor.rule;
    // An edit has a side that the output must see. A mere jump of the system has none, and keeps
    // its own time, so that the shortest pulse is not lost.
    const auto is_due = [&](const Time& latest) {
      return next != entries_.end() && time_of<Time>(*next) <= latest &&
             next->time < static_cast<event_time>(next->edits
                                                      ? rule.just_before(output)
                                                      : Time(output - rule.rounding(output)));
    };
    const auto first = next;
    std::size_t events = 0;
    for (Time here = t; is_due(here + rule.rounding(here)); ++next) {
      here = (std::max)(t, time_of<Time>(*first));
      events = (std::max)(events, next->event + 1);
      cursor.frontier = std::nextafter(next->time, HUGE_VALL);
    }
    // They are at one time, and so go in the order written, however they were rounded.
    for (std::size_t event = 0; event < events; ++event) {
      for (auto each = first; each != next; ++each) {
        if (each->event == event) {
          meet(*each);
        }
      }
    }
    return is_due(end - rule.rounding(end)) ? time_of<Time>(*next) : end;
  }

  template <class Time, class Meet>
  Time leave_backwards(event_cursor<Time>& cursor, iterator& next, const Time& t, const Time& end,
                       Meet& meet) const {
    const time_rule<Time>& rule = cursor.rule;
    for (; next != entries_.begin() && time_of<Time>(next[-1]) >= t - rule.rounding(t); --next) {
      meet(without_edit(next[-1]));
      cursor.frontier = next[-1].time;
    }
    const Time ahead = next != entries_.begin() ? time_of<Time>(next[-1]) : end;
    const Time to = ahead > end + rule.rounding(end) ? ahead : end;
    // The state at the time of an edit is that before it, so even to arrive there would undo it.
    for (auto at = next; at != entries_.begin() && time_of<Time>(at[-1]) >= rule.just_after(to);
         --at) {
      without_edit(at[-1]);
    }
    return to;
  }

  static const entry& without_edit(const entry& met) {
    if (met.edits) {
      fail("the edit at t = ", met.time, " is met backwards in time, and cannot be undone");
    }
    return met;
  }

  std::vector<entry> entries_;
  double unit_;
};

} // namespace odeint_fuzzy::detail
