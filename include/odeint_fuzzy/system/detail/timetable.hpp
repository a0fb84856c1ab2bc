#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/real.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// Times that a user has listed must be finite, and must not fall.
template <class Times>
std::vector<double> sorted_times(const char* owner, const Times& given) {
  std::vector<double> times;
  for (const auto& each : given) {
    const auto t = static_cast<double>(each);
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
struct time_window {
  double after = -HUGE_VAL, before = HUGE_VAL;
  // The time of the later event itself.
  double next = HUGE_VAL;

  template <class Time>
  Time confine(const Time& t) const {
    return t < after ? static_cast<Time>(after) : t > before ? static_cast<Time>(before) : t;
  }
};

// How near to the ends of a step an event counts as lying on them.
struct event_margins {
  double start, end;

  // A driver's times are off by some roundings, and by more if it adds up its steps.
  template <class Time>
  static event_margins of(const Time& t, const Time& dt, const Time& rounding) {
    const double unit = 8 * (std::max)(static_cast<double>(rounding), epsilon<double>());
    const double from = std::abs(static_cast<double>(t));
    const double to = std::abs(static_cast<double>(t + dt));
    return {unit * from, unit * (std::max)(from, to) +
                             (std::min)(1e-12 * to, 1e-6 * std::abs(static_cast<double>(dt)))};
  }
};

// The events of a system that lie at crisp times, in the order in which they come.
//
// A run keeps one time, its `frontier`: the events before it lie behind the run. An event is made
// as a step leaves its time, so one at the end of a step waits for the next.
class timetable {
public:
  struct entry {
    double time;
    std::size_t event;
    bool edits;
  };

  // The part of a step up to its next event.
  template <class Time>
  struct passage {
    Time to;
    time_window window;
  };

  explicit timetable(std::vector<entry> entries) : entries_(std::move(entries)) {
    sort_by(entries_, [](const entry& each) { return sort_key(0, each.time); });
  }

  // Of a run that begins at t.
  template <class Time>
  static double first_frontier(const Time& t, const Time& dt, const Time& rounding) {
    return static_cast<double>(t) - event_margins::of(Time(t - dt), dt, rounding).end;
  }

  // Of a run that has come from `from` to t.
  template <class Time>
  static double moved_frontier(double frontier, const Time& from, const Time& t, double margin) {
    return t < from ? (std::min)(frontier, static_cast<double>(t) + margin)
                    : (std::max)(frontier, static_cast<double>(t) - margin);
  }

  // Calls meet(entry) for the events at t, as a step leaves it for `end`.
  template <class Time, class Meet>
  passage<Time> leave(double& frontier, const Time& t, const Time& end, const event_margins& margin,
                      Meet meet) const {
    const auto here = static_cast<double>(t);
    const double last = static_cast<double>(end) - margin.end;
    auto next = std::partition_point(entries_.begin(), entries_.end(),
                                     [&](const entry& each) { return each.time < frontier; });
    Time to = end;
    if (end > t) {
      for (; next != entries_.end() && next->time <= here + margin.start && next->time < last;
           ++next) {
        meet(*next);
        frontier = std::nextafter(next->time, HUGE_VAL);
      }
      to = next != entries_.end() && next->time < last ? static_cast<Time>(next->time) : end;
    } else {
      for (; next != entries_.begin() && next[-1].time >= here - margin.start; --next) {
        meet(without_edit(next[-1]));
        frontier = next[-1].time;
      }
      for (auto at = next;
           at != entries_.begin() && at[-1].time >= last && at[-1].time == next[-1].time; --at) {
        to = without_edit(at[-1]).time > static_cast<double>(end) + margin.end
                 ? static_cast<Time>(at[-1].time)
                 : end;
      }
    }
    const double gap = 4 * (std::max)(static_cast<double>(epsilon<Time>()), epsilon<double>());
    const auto beside = [&](const entry& each, double side) {
      return each.time + side * (gap * std::abs(each.time) +
                                 static_cast<double>((std::numeric_limits<float>::min)()));
    };
    return {to,
            {next != entries_.begin() ? beside(next[-1], 1) : -HUGE_VAL,
             next != entries_.end() ? beside(*next, -1) : HUGE_VAL,
             next != entries_.end() ? next->time : HUGE_VAL}};
  }

  // Calls meet(entry, time) for each event, and step(from, to, window) between them.
  template <class Time, class Meet, class Step>
  void walk(double& frontier, const Time& t, const Time& end, const event_margins& margin,
            Meet meet, Step step) const {
    Time from = t;
    do {
      event_margins own = margin;
      // An event's time may be one that a Time cannot hold.
      own.start = from == t ? margin.start
                            : std::abs(static_cast<double>(from * epsilon<Time>())) *
                                  (sizeof(Time) < sizeof(double));
      const passage<Time> part =
          leave(frontier, from, end, own, [&](const entry& each) { meet(each, from); });
      step(from, part.to, part.window);
      from = part.to;
    } while (from != end);
    frontier = moved_frontier(frontier, t, end, margin.end);
  }

private:
  static const entry& without_edit(const entry& met) {
    if (met.edits) {
      fail("the edit at t = ", met.time, " is met backwards in time, and cannot be undone");
    }
    return met;
  }

  std::vector<entry> entries_;
};

} // namespace odeint_fuzzy::detail
