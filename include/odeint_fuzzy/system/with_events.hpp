#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/edit.hpp>
#include <odeint_fuzzy/system/detail/parameters.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>
#include <odeint_fuzzy/system/detail/timetable.hpp>

namespace odeint_fuzzy {
namespace detail {

struct no_edit {};
struct stop {};

template <class Edit>
struct timed_event {
  std::vector<event_time> times;
  // That to which the user's times were rounded.
  double unit;
  Edit edit;
};

template <class Quantity, class Edit>
struct crossing_event {
  Quantity g;
  Edit edit;
};

template <class Event>
inline constexpr bool is_timed = false;
template <class Edit>
inline constexpr bool is_timed<timed_event<Edit>> = true;
template <class Event>
inline constexpr bool is_crossing = false;
template <class Quantity, class Edit>
inline constexpr bool is_crossing<crossing_event<Quantity, Edit>> = true;

template <class Event>
inline constexpr bool has_edit = !is_one_of<decltype(Event::edit), no_edit, stop>;

// Shared, because odeint copies the system for every step.
template <class... Events>
struct event_list {
  static constexpr bool needs_trajectories = (is_crossing<Events> || ...);

  // The times are in the timetable alone.
  std::tuple<Events...> each;
  timetable times;

  explicit event_list(Events... events) : each(std::move(events)...), times(take_times(each)) {}

  // Calls visit(event) on each in turn.
  template <class Visitor>
  void for_each(Visitor visit) const {
    std::apply([&](const auto&... event) { (visit(event), ...); }, each);
  }

  // Calls use(edit) with that of an entry, if it has one.
  template <class Use>
  void with_edit(const timetable::entry& met, Use use) const {
    std::size_t index = 0;
    for_each([&](const auto& event) {
      if constexpr (has_edit<std::decay_t<decltype(event)>>) {
        if (index == met.event) {
          use(event.edit.at(met.row));
        }
      }
      ++index;
    });
  }

private:
  static timetable take_times(std::tuple<Events...>& all) {
    std::vector<timetable::entry> entries;
    auto unit = epsilon<double>();
    for_each_index<sizeof...(Events)>([&](auto n) {
      using event = std::tuple_element_t<decltype(n)::value, std::tuple<Events...>>;
      if constexpr (is_timed<event>) {
        event& own = std::get<decltype(n)::value>(all);
        unit = (std::max)(unit, own.unit);
        std::size_t row = 0;
        for (const event_time t : std::exchange(own.times, {})) {
          entries.push_back({t, n, row++, has_edit<event>});
        }
      }
    });
    return {std::move(entries), unit};
  }
};

template <class Edit>
auto as_event_edit(Edit edit) {
  if constexpr (std::is_same_v<Edit, no_edit>) {
    return edit;
  } else {
    return same_edit<Edit>{std::move(edit)};
  }
}

template <class Range>
using element_t =
    typename std::iterator_traits<decltype(std::begin(std::declval<const Range&>()))>::value_type;

template <class Times, class Edit>
timed_event<Edit> make_timed_event(const Times& times, Edit edit) {
  return {sorted_times<event_time>("at_times", times),
          time_epsilon<double, std::decay_t<decltype(*std::begin(times))>>(), std::move(edit)};
}

template <class Times, class Values, class Edit>
auto make_tabled_event(const Times& times, const Values& values, Edit edit) {
  using table = tabled_edit<Edit, element_t<Values>>;
  auto rows = std::make_shared<std::vector<typename table::row>>();
  for (const auto& each : values) {
    rows->push_back({each});
  }
  auto event = make_timed_event(times, table{std::move(edit), rows});
  if (rows->size() != event.times.size()) {
    fail("at_times needs a value for each time, but has ", event.times.size(), " times and ",
         rows->size(), " values");
  }
  return event;
}

} // namespace detail

/// Steps end at these crisp times, and start afresh. `edit(x, p...)` is made as a step leaves one,
/// so an observer there sees the state before it. It changes x, or returns the new state. Each call
/// is on a fresh copy of it.
template <class Times = std::initializer_list<long double>, class Edit = detail::no_edit>
auto at_times(const Times& times, Edit edit = {}) {
  return detail::make_timed_event(times, detail::as_event_edit(std::move(edit)));
}

/// The same with `edit(x, value, p...)`, where `values` is a range with one for each time.
template <class Times = std::initializer_list<long double>,
          class Values = std::initializer_list<double>, class Edit>
auto at_times(const Times& times, const Values& values, Edit edit) {
  return detail::make_tabled_event(times, values, std::move(edit));
}
template <class Times = std::initializer_list<long double>, class Value, class Edit>
auto at_times(const Times& times, std::initializer_list<Value> values, Edit edit) {
  return detail::make_tabled_event(times, values, std::move(edit));
}

/// The same where `g(x, t, p...)` rises through zero, on each trajectory of the extension
/// principle.
template <class Quantity, class Edit = detail::no_edit>
auto when(Quantity g, Edit edit = {}) {
  auto own = detail::as_event_edit(std::move(edit));
  return detail::crossing_event<Quantity, decltype(own)>{std::move(g), std::move(own)};
}

/// From where `g(x, t, p...)` rises through zero, a trajectory stays as it is.
template <class Quantity>
detail::crossing_event<Quantity, detail::stop> stop_when(Quantity g) {
  return {std::move(g), {}};
}

/// A system with its events, for this library's steppers. Those at one time go in their order here.
template <class System, class... Events>
class with_events {
  static_assert(((detail::is_timed<Events> || detail::is_crossing<Events>)&&...),
                "with_events takes a system, and then what at_times, when and stop_when return");

public:
  explicit with_events(System system, Events... events)
      : with_events(std::move(system), std::make_shared<const list>(std::move(events)...), 0) {}

  template <class State, class Deriv, class Time>
  void operator()(const State& /*x*/, Deriv& /*dxdt*/, const Time& /*t*/) const {
    static_assert(detail::never<State>,
                  "this would ignore the events: give with_events to a stepper of odeint_fuzzy, as "
                  "the outermost wrapper and with all the events in one list");
  }

protected:
  using list = detail::event_list<Events...>;

  with_events(System system, std::shared_ptr<const list> events, int /*shares them*/)
      : wrapped_(std::move(system)), events_(std::move(events)) {}

private:
  friend detail::system_access;

  mutable System wrapped_;
  std::shared_ptr<const list> events_;
};

namespace detail {

template <class System, class... Events>
std::true_type derives_from_events(const with_events<System, Events...>*);
std::false_type derives_from_events(...);

template <class System>
inline constexpr bool has_events = std::is_class_v<System>&& decltype(derives_from_events(
    std::declval<std::conditional_t<std::is_class_v<System>, System, int>*>()))::value;

template <class System, class... Events>
inline constexpr bool holds_parameters<with_events<System, Events...>> = true;

// A system as a driver hands it over, without its reference wrapper and its events.
template <class System>
auto& bare(System& system) {
  if constexpr (has_events<std::remove_reference_t<decltype(unwrap(system))>>) {
    return system_access::inner(unwrap(system));
  } else {
    return unwrap(system);
  }
}

template <class System>
using bare_t = std::remove_reference_t<decltype(bare(std::declval<System&>()))>;

template <class System>
inline constexpr bool is_eventful =
    has_events<std::remove_reference_t<decltype(unwrap(std::declval<System&>()))>>;

// That to which the times of a system's events were rounded, or 0 if it has none.
template <class System>
double unit_of_events([[maybe_unused]] System& system) {
  if constexpr (is_eventful<System>) {
    return system_access::events(unwrap(system))->times.unit();
  } else {
    return 0;
  }
}

// For the readings that have no trajectories.
template <class System>
const auto& timed_events_of(System& system) {
  const auto& events = *system_access::events(unwrap(system));
  static_assert(!std::decay_t<decltype(events)>::needs_trajectories,
                "when and stop_when are located on each trajectory: use extension_stepper or "
                "extension_solution, or at_times for crisp times");
  return events;
}

} // namespace detail
} // namespace odeint_fuzzy
